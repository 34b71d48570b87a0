#include "server/machine.h"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>
#include <vector>

#include "absl/strings/str_split.h"

namespace relocus::server {
namespace {

int AllowedCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
  return std::max<int>(std::thread::hardware_concurrency(), 1);
}

// Infinite unless it is a positive number: "max" and -1 mean no limit.
double NumberIn(const std::string& path, int index = 0) {
  std::ifstream file(path);
  double value = 0;
  for (int i = 0; i <= index; ++i) file >> value;
  return file && value > 0 ? value : HUGE_VAL;
}

// Reads the files of both versions of control groups. Above memory.high a process is not killed,
// but slowed until it misses every deadline.
void ApplyGroup(const std::string& folder, Machine& machine) {
  for (const double bytes : {NumberIn(folder + "/memory.max"), NumberIn(folder + "/memory.high"),
                             NumberIn(folder + "/memory.limit_in_bytes")})
    machine.bytes = std::min<double>(machine.bytes, bytes);
  for (const double cores :
       {NumberIn(folder + "/cpu.max") / NumberIn(folder + "/cpu.max", 1),
        NumberIn(folder + "/cpu.cfs_quota_us") / NumberIn(folder + "/cpu.cfs_period_us")}) {
    if (cores > 0 && cores < machine.cores) machine.cores = std::ceil(cores);
  }
}

}  // namespace

Machine MachineLimits(const std::string& root) {
  Machine machine = {AllowedCores(), sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)};
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string> parts = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (parts.size() < 3 || !parts[2].starts_with('/')) continue;
    const std::string mount = root + "/sys/fs/cgroup/" + parts[1];
    for (std::string path = parts[2];; path.resize(path.rfind('/'))) {
      ApplyGroup(mount + path, machine);
      if (path.empty()) break;
    }
  }
  return machine;
}

int64_t ResidentBytes() {
  static const int kFile = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  std::array<char, 128> text{};
  if (pread(kFile, text.data(), text.size() - 1, 0) <= 0) return 0;
  char* second = nullptr;
  std::strtoll(text.data(), &second, 10);
  return std::strtoll(second, nullptr, 10) * sysconf(_SC_PAGESIZE);
}

}  // namespace relocus::server
