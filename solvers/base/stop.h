#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <new>

namespace relocus {

using Clock = std::chrono::steady_clock;

enum class StopReason { kNotYet, kGapReached, kTimeLimit, kCancelled, kCompleted, kOutOfRoom };

// Unwinds a search that was told to stop. Nothing half computed can then be taken for a result.
struct Interrupted : std::exception {
  const char* what() const noexcept override { return "interrupted"; }
};

// Unwinds a search that would outgrow its share of memory. What it has found so far stands.
struct OutOfRoom : std::bad_alloc {
  const char* what() const noexcept override { return "out of room"; }
};

// Tells one job when to stop. Thread-safe. The first reason stands.
class Stop {
 public:
  Stop() = default;
  // For a part of the job that must end this long before the job does.
  Stop(const Stop& job, Clock::duration margin) : job_(&job), deadline_(job.deadline() - margin) {}

  Clock::time_point deadline() const { return deadline_; }
  void set_deadline(Clock::time_point deadline) { deadline_ = deadline; }

  void Request(StopReason reason) {
    StopReason none = StopReason::kNotYet;
    reason_.compare_exchange_strong(none, reason);
  }

  StopReason reason() const { return reason_; }

  // Whether a stop is requested or the deadline has passed. It costs one reading of the clock.
  bool Due() {
    if (job_ != nullptr && job_->reason() != StopReason::kNotYet) Request(job_->reason());
    if (Clock::now() >= deadline_.load()) Request(StopReason::kTimeLimit);
    return reason_ != StopReason::kNotYet;
  }

  // Throws Interrupted if so. Every loop that can run for more than a few milliseconds calls it.
  void Check() {
    if (Due()) throw Interrupted();
  }

 private:
  const Stop* const job_ = nullptr;
  std::atomic<StopReason> reason_ = StopReason::kNotYet;
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
};

}  // namespace relocus
