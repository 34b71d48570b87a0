#pragma once

#include <atomic>
#include <chrono>
#include <exception>

namespace relocus {

using Clock = std::chrono::steady_clock;

enum class StopReason { kNone, kGapReached, kTimeLimit, kCancelled, kCompleted };

// Unwinds a search that was told to stop. Nothing half computed can then be taken for a result.
struct Interrupted : std::exception {
  const char* what() const noexcept override { return "interrupted"; }
};

// Tells one job when to stop. Thread-safe. The first reason stands.
class Stop {
 public:
  void set_deadline(Clock::time_point deadline) { deadline_ = deadline; }

  void Request(StopReason reason) {
    StopReason none = StopReason::kNone;
    reason_.compare_exchange_strong(none, reason);
  }

  StopReason reason() const { return reason_; }

  // Throws Interrupted once a stop is requested or the deadline has passed. It costs one reading
  // of the clock; every loop that can run for more than a few milliseconds calls it.
  void Check() {
    if (Clock::now() >= deadline_.load()) Request(StopReason::kTimeLimit);
    if (reason_ != StopReason::kNone) throw Interrupted();
  }

 private:
  std::atomic<StopReason> reason_ = StopReason::kNone;
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
};

}  // namespace relocus
