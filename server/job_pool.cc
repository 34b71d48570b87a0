#include "server/job_pool.h"

#include <malloc.h>

#include <algorithm>
#include <array>
#include <system_error>
#include <utility>

#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"
#include "server/allocator.h"

namespace relocus::server {
namespace {

constexpr auto kTick = std::chrono::milliseconds(5);
// The rest of the memory is kept for small jobs, and for the time that it takes to stop a job.
constexpr double kLargeShare = 0.85;
constexpr double kWaitingShare = 0.25;
constexpr int kMostSmallJobs = 256;
// After a job that took more, the allocator hands its free pages back.
constexpr int64_t kTrimBytes = 8 << 20;
constexpr char kTooLargeMark[] = "relocus/too-large";

absl::Status ShuttingDown() { return absl::UnavailableError("the server is shutting down"); }

int64_t Need(const Job& job) { return job.held_bytes + job.account.estimate; }

}  // namespace

absl::Status TooLarge(absl::string_view message) {
  absl::Status status = absl::ResourceExhaustedError(message);
  status.SetPayload(kTooLargeMark, {});
  return status;
}

bool IsTooLarge(const absl::Status& status) { return status.GetPayload(kTooLargeMark).has_value(); }

JobPool::JobPool(PoolLimits limits) : limits_(std::move(limits)) {
  threads_.emplace_back([this] { Work(); });
  watcher_ = std::thread([this] { Watch(); });
}

PoolLoad JobPool::load() const {
  const std::lock_guard lock(mutex_);
  return {static_cast<int>(running_.size()), static_cast<int>(waiting_.size()), reserved_ + held_};
}

absl::Status JobPool::Refusal(int64_t held_bytes) const {
  const std::lock_guard lock(mutex_);
  return RefusalNow(held_bytes);
}

absl::Status JobPool::RefusalNow(int64_t held_bytes) const {
  if (refusing_) return ShuttingDown();
  if (waiting_.size() + running_.size() >= limits_.workers + limits_.queue)
    return absl::ResourceExhaustedError("the server's queue is full; try again later");
  if (held_bytes > 0 && held_ > 0 && held_ + held_bytes > kWaitingShare * limits_.bytes)
    return absl::ResourceExhaustedError("the server's memory is full; try again later");
  return absl::OkStatus();
}

void JobPool::Submit(std::shared_ptr<Job> job) {
  if (Need(*job) > kLargeShare * limits_.bytes) {
    return job->Drop(
        TooLarge(absl::StrCat("instance: needs about ", Need(*job) >> 20,
                              " MiB, but this server gives a request at most ",
                              static_cast<int64_t>(kLargeShare * limits_.bytes) >> 20, " MiB")));
  }
  job->account.budget = limits_.bytes;
  std::unique_lock lock(mutex_);
  if (const absl::Status why = RefusalNow(job->small ? 0 : job->held_bytes); !why.ok()) {
    lock.unlock();
    return job->Drop(why);
  }
  held_ += job->held_bytes;
  waiting_.push_back(std::move(job));
  Dispatch();
  if (!watching_) changed_.notify_all();
}

void JobPool::Cancel(Job& job) {
  job.stop.Request(StopReason::kCancelled);
  std::unique_lock lock(mutex_);
  const auto found = std::ranges::find(waiting_, &job, &std::shared_ptr<Job>::get);
  if (found == waiting_.end()) return;
  const std::shared_ptr<Job> kept = std::move(*found);
  waiting_.erase(found);
  held_ -= kept->held_bytes;
  lock.unlock();
  kept->Drop(absl::CancelledError("the call was cancelled"));
}

void JobPool::Close(Clock::time_point end) {
  std::unique_lock lock(mutex_);
  refusing_ = true;
  changed_.wait_until(lock, end, [&] { return running_.empty() && waiting_.empty(); });
  closed_ = true;
  const auto dropped = std::exchange(waiting_, {});
  for (Job* job : running_) job->stop.Request(StopReason::kCancelled);
  lock.unlock();
  readied_.notify_all();
  changed_.notify_all();
  for (const std::shared_ptr<Job>& job : dropped) job->Drop(ShuttingDown());
  if (watcher_.joinable()) watcher_.join();
  for (std::thread& thread : std::exchange(threads_, {})) thread.join();
}

bool JobPool::Fits(const Job& job) const {
  if (running_.empty()) return true;
  const int alike = std::ranges::count(running_, job.small, &Job::small);
  const double room = (job.small ? 1 : kLargeShare) * limits_.bytes;
  return alike < (job.small ? kMostSmallJobs : limits_.workers) && reserved_ + Need(job) <= room &&
         limits_.used_bytes() + job.account.estimate <= room;
}

void JobPool::Dispatch() {
  const Clock::time_point now = Clock::now();
  // By whether they are small: no job passes one of its own kind.
  std::array<bool, 2> blocked = {false, false};
  for (auto at = waiting_.begin(); at != waiting_.end();) {
    Job& job = **at;
    bool& behind = blocked[job.small ? 1 : 0];
    if (job.due > now && (behind = behind || !Fits(job))) {
      ++at;
      continue;
    }
    held_ -= job.held_bytes;
    reserved_ += Need(job);
    running_.push_back(&job);
    ready_.push_back(std::move(*at));
    at = waiting_.erase(at);
    readied_.notify_one();
  }
  try {
    while (!closed_ && threads_.size() < running_.size()) threads_.emplace_back([this] { Work(); });
  } catch (const std::system_error&) {
    // The threads that there are get to these jobs in turn.
  }
}

void JobPool::Relieve() {
  if (running_.empty() || limits_.used_bytes() <= kLargeShare * limits_.bytes) return;
  const auto excess = [](const Job* job) { return job->account.bytes - job->account.estimate; };
  // One that has been told to stop stays the choice until it has given its memory back.
  Job* const worst = std::ranges::max(running_, {}, excess);
  if (excess(worst) > 0) worst->stop.Request(StopReason::kOutOfRoom);
}

void JobPool::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    readied_.wait(lock, [&] { return closed_ || !ready_.empty(); });
    if (ready_.empty()) return;
    std::shared_ptr<Job> job = std::move(ready_.front());
    ready_.pop_front();
    const int threads = std::max<int>(limits_.threads / running_.size(), 1);
    lock.unlock();
    {
      const Booking booking(job->account);
      job->Run(threads);
    }
    // Without memory accounting there is only the estimate to go by.
    const int64_t taken = job->account.peak > 0 ? job->account.peak.load() : job->account.estimate;
    const bool trim = taken + job->held_bytes > kTrimBytes;
    lock.lock();
    std::erase(running_, job.get());
    reserved_ -= Need(*job);
    lock.unlock();
    job->Deliver();
    job.reset();
    if (trim) malloc_trim(0);
    lock.lock();
    Dispatch();
  }
}

void JobPool::Watch() {
  std::unique_lock lock(mutex_);
  while (!closed_) {
    watching_ = !running_.empty() || !waiting_.empty();
    if (!watching_) {
      changed_.notify_all();
      changed_.wait(lock);
      continue;
    }
    changed_.wait_for(lock, kTick);
    Dispatch();
    Relieve();
  }
}

}  // namespace relocus::server
