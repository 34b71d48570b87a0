#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "solvers/support/stop.h"

namespace relocus::server {

// Gets exactly one call, to Run or to Drop.
class Job {
 public:
  virtual ~Job() = default;

  // Must return soon after `stop` is requested, and at once if it starts after `due`.
  virtual void Run(int threads) = 0;
  virtual void Drop(const absl::Status& why) = 0;

  Stop stop;
  Clock::time_point due = Clock::time_point::max();
};

struct PoolLimits {
  int workers = 1;  // Jobs that run at once.
  int queue = 0;    // Jobs that may wait.
  int threads = 1;  // Shared among the jobs that run.
};

// Runs jobs in the order of their arrival. One more thread runs those that fall due while they
// wait, so that a time limit holds in the queue too. Thread-safe.
class JobPool {
 public:
  explicit JobPool(const PoolLimits& limits);
  ~JobPool() { Close(); }

  // Drops the job if the queue is full or the pool is closed.
  void Submit(std::shared_ptr<Job> job);
  // Drops the job if it waits, and stops it if it runs.
  void Cancel(Job& job);
  // Drops the jobs that wait, stops those that run, and waits for them. For one thread at a time.
  void Close();

 private:
  void Work();
  void RunOverdue();

  const PoolLimits limits_;
  std::mutex mutex_;
  std::condition_variable submitted_;
  std::condition_variable due_changed_;
  std::deque<std::shared_ptr<Job>> waiting_;
  std::vector<Job*> running_;
  bool closed_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace relocus::server
