#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/stop.h"

namespace relocus {

// The threads of one job, for loops that may last only microseconds.
//
// Each member works through its own share of a loop, which keeps its data in its own cache from
// one loop to the next, and then helps the others. The caller never waits for a helper to wake up,
// so a busy machine costs the speed-up and no more. Helpers start with the first shared loop.
class Team {
 public:
  using Task = absl::FunctionRef<void(int index, int member)>;

  Team(int size, Stop& stop);
  ~Team();

  int size() const { return static_cast<int>(shares_.size()); }
  Stop& stop() const { return stop_; }

  // Makes later loops run on the caller alone, for work that is too small to share.
  void set_alone(bool alone) { alone_ = alone; }

  // Runs task(0..count-1) and waits. `member` is below size(), for picking scratch space. Rethrows
  // what a task threw, and throws Interrupted on a stop. One caller at a time; not re-entrant.
  void ForEach(int count, Task task) { Loop(count, task, alone_); }
  // The same for tasks that are long enough to share in any case.
  void ForEachLong(int count, Task task) { Loop(count, task, /*alone=*/false); }

 private:
  // The next and the last-plus-one index, in one word so that a claim is a single exchange.
  struct alignas(64) Share {
    std::atomic<uint64_t> range = 0;
  };

  void Loop(int count, Task task, bool alone);
  void Work(int member);
  void Help(int member);
  void Run(int index, int member, int done);

  Stop& stop_;
  bool alone_ = false;
  std::vector<Share> shares_;
  const Task* task_ = nullptr;
  alignas(64) std::atomic<int> unfinished_ = 0;
  alignas(64) std::atomic<uint64_t> loops_ = 0;
  std::atomic<int> sleepers_ = 0;
  std::atomic<bool> failed_ = false;
  std::atomic<bool> closing_ = false;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<std::thread> helpers_;
};

}  // namespace relocus
