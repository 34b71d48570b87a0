#include "tests/support/process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace relocus::test {

std::string ReadFile(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

std::string SourcePath(const std::string& path) { return RELOCUS_SOURCE_DIR "/" + path; }

Folder::Folder() : path_(std::filesystem::temp_directory_path() / "relocus-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::Write(const std::string& name, const std::string& content) const {
  std::ofstream(*this / name, std::ios::binary) << content;
  return *this / name;
}

Process::Process(const std::string& program, std::vector<std::string> arguments,
                 const std::string& input) {
  arguments.insert(arguments.begin(), RELOCUS_BIN_DIR "/" + program);
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  const std::vector<std::string> streams = {folder_.Write("in", input), folder_.Write("out", ""),
                                            folder_.Write("err", "")};
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("cannot start " + program);
  if (pid_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (int i = 0; i < 3; ++i) dup2(open(streams[i].c_str(), O_RDWR | O_CLOEXEC), i);
  execv(pointers[0], pointers.data());
  _exit(127);
}

Process::~Process() {
  if (pid_ <= 0) return;
  Signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

std::string Process::Await(const std::string& text) {
  while (true) {
    siginfo_t state{};
    waitid(P_PID, pid_, &state, WEXITED | WNOHANG | WNOWAIT);
    std::string printed = ReadFile(folder_ / "out") + ReadFile(folder_ / "err");
    if (printed.find('\n', printed.find(text)) != std::string::npos) return printed;
    if (state.si_pid != 0) throw std::runtime_error("the program ended early: " + printed);
    usleep(2000);
  }
}

void Process::Signal(int signal) const {
  if (pid_ > 0) kill(pid_, signal);
}

Exit Process::Wait() {
  int status = 0;
  waitpid(std::exchange(pid_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          ReadFile(folder_ / "out"), ReadFile(folder_ / "err")};
}

}  // namespace relocus::test
