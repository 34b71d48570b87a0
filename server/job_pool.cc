#include "server/job_pool.h"

#include <algorithm>
#include <utility>

namespace relocus::server {
namespace {

absl::Status ShuttingDown() { return absl::UnavailableError("the server is shutting down"); }

}  // namespace

JobPool::JobPool(const PoolLimits& limits) : limits_(limits) {
  for (int i = 0; i < limits.workers; ++i) threads_.emplace_back([this] { Work(); });
  threads_.emplace_back([this] { RunOverdue(); });
}

void JobPool::Submit(std::shared_ptr<Job> job) {
  std::unique_lock lock(mutex_);
  if (closed_ || waiting_.size() + running_.size() >= limits_.workers + limits_.queue) {
    const absl::Status why =
        closed_ ? ShuttingDown()
                : absl::ResourceExhaustedError("the server's queue is full; try again later");
    lock.unlock();
    return job->Drop(why);
  }
  waiting_.push_back(std::move(job));
  submitted_.notify_one();
  if (waiting_.size() + running_.size() > limits_.workers) due_changed_.notify_one();
}

void JobPool::Cancel(Job& job) {
  job.stop.Request(StopReason::kCancelled);
  std::unique_lock lock(mutex_);
  const auto found = std::ranges::find(waiting_, &job, &std::shared_ptr<Job>::get);
  if (found == waiting_.end()) return;
  const std::shared_ptr<Job> kept = std::move(*found);
  waiting_.erase(found);
  lock.unlock();
  kept->Drop(absl::CancelledError("the call was cancelled"));
}

void JobPool::Close() {
  std::unique_lock lock(mutex_);
  closed_ = true;
  const auto dropped = std::exchange(waiting_, {});
  for (Job* job : running_) job->stop.Request(StopReason::kCancelled);
  lock.unlock();
  submitted_.notify_all();
  due_changed_.notify_all();
  for (const std::shared_ptr<Job>& job : dropped) job->Drop(ShuttingDown());
  for (std::thread& thread : std::exchange(threads_, {})) thread.join();
}

void JobPool::Work() {
  while (true) {
    std::unique_lock lock(mutex_);
    submitted_.wait(lock, [&] { return closed_ || !waiting_.empty(); });
    if (closed_) return;
    const std::shared_ptr<Job> job = std::move(waiting_.front());
    waiting_.pop_front();
    running_.push_back(job.get());
    const int threads = std::max<int>(limits_.threads / running_.size(), 1);
    lock.unlock();
    job->Run(threads);
    lock.lock();
    std::erase(running_, job.get());
    lock.unlock();  // Freeing a job can take a while.
  }
}

void JobPool::RunOverdue() {
  std::unique_lock lock(mutex_);
  while (!closed_) {
    const auto first = std::ranges::min_element(waiting_, {}, &Job::due);
    if (first == waiting_.end()) {
      due_changed_.wait(lock);
    } else if (const Clock::time_point due = (*first)->due; due > Clock::now()) {
      due_changed_.wait_until(lock, std::min(due, Clock::now() + std::chrono::hours(1)));
    } else {
      std::shared_ptr<Job> job = std::move(*first);
      waiting_.erase(first);
      lock.unlock();
      std::exchange(job, nullptr)->Run(1);
      lock.lock();
    }
  }
}

}  // namespace relocus::server
