#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "server/machine.h"
#include "solvers/base/account.h"
#include "solvers/base/stop.h"

namespace relocus::server {

// Gets either Run and then Deliver, or Drop.
class Job {
 public:
  virtual ~Job() = default;

  // Must return soon after `stop` is requested, and at once if it starts after `due`.
  virtual void Run(int threads) = 0;
  // Its place is free by now, so whoever hears of its end and sends the next job finds room.
  virtual void Deliver() = 0;
  virtual void Drop(const absl::Status& why) = 0;

  Stop stop;
  Clock::time_point due = Clock::time_point::max();
  bool small = false;
  int64_t held_bytes = 0;  // What it holds already while it waits.
  Account account;         // Its estimate is for what running it adds.
};

struct PoolLimits {
  int workers = 1;  // Jobs that run at once, beside small ones.
  int queue = 0;    // Further jobs that may wait or, if small, run.
  int threads = 1;  // Shared among the jobs that run.
  int64_t bytes = INT64_MAX / 2;
  std::function<int64_t()> used_bytes = ResidentBytes;
};

struct PoolLoad {
  int running = 0;
  int waiting = 0;
  int64_t reserved_bytes = 0;
};

// Marks a RESOURCE_EXHAUSTED that no later try would escape.
absl::Status TooLarge(absl::string_view message);
bool IsTooLarge(const absl::Status& status);

// Runs jobs in the order of their arrival, as far as workers and memory allow. Small jobs, and
// those that fall due while they wait, need no worker. When memory runs short it stops the job that
// is furthest above its estimate. Thread-safe.
class JobPool {
 public:
  explicit JobPool(PoolLimits limits);
  ~JobPool() { Close(); }

  const PoolLimits& limits() const { return limits_; }
  PoolLoad load() const;

  // Why a job that holds so much would be dropped now, if it would.
  absl::Status Refusal(int64_t held_bytes) const;
  // Drops the job if the pool is full or closed, or if it could never run.
  void Submit(std::shared_ptr<Job> job);
  // Drops the job if it waits, and stops it if it runs.
  void Cancel(Job& job);
  // Takes no more jobs, and lets those that it has go on until `end`. It then drops the jobs that
  // wait, stops those that run, and waits for them. For one thread at a time.
  void Close(Clock::time_point end = {});

 private:
  // These four need the lock.
  absl::Status RefusalNow(int64_t held_bytes) const;
  bool Fits(const Job& job) const;
  void Dispatch();
  void Relieve();

  void Work();
  void Watch();

  const PoolLimits limits_;
  mutable std::mutex mutex_;
  std::condition_variable readied_;
  std::condition_variable changed_;  // Between idle and busy, or closed.
  std::deque<std::shared_ptr<Job>> waiting_;
  std::deque<std::shared_ptr<Job>> ready_;  // Running, but for a thread to take them.
  std::vector<Job*> running_;
  int64_t held_ = 0;      // By the jobs that wait.
  int64_t reserved_ = 0;  // For those that run.
  bool refusing_ = false;
  bool closed_ = false;
  bool watching_ = false;
  std::vector<std::thread> threads_;
  std::thread watcher_;
};

}  // namespace relocus::server
