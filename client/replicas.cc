#include "client/replicas.h"

#include <algorithm>
#include <condition_variable>
#include <random>
#include <tuple>

#include "absl/cleanup/cleanup.h"
#include "absl/time/clock.h"

namespace relocus {
namespace {

constexpr absl::Duration kFirstWait = absl::Milliseconds(25);
constexpr absl::Duration kLongestWait = absl::Seconds(1);
constexpr absl::Duration kShunning = absl::Seconds(1);

// Callers that were refused together must not all come back together.
absl::Duration Jittered(absl::Duration wait) {
  std::random_device random;
  return wait * std::uniform_real_distribution(0.5, 1.5)(random);
}

void Sleep(absl::Duration wait, const std::stop_token& cancel) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, cancel, absl::ToChronoNanoseconds(wait),
                                         [] { return false; });
}

}  // namespace

size_t Replicas::Take(std::vector<bool>& tried) {
  const absl::Time now = absl::Now();
  const std::lock_guard lock(mutex_);
  const auto rank = [&](size_t i) {
    return std::tuple(bool{tried[i]}, states_[i].shunned_until > now, states_[i].calls,
                      states_[i].last_turn);
  };
  size_t best = 0;
  for (size_t i = 1; i < states_.size(); ++i) best = rank(i) < rank(best) ? i : best;
  tried[best] = true;
  ++states_[best].calls;
  states_[best].last_turn = ++turns_;
  return best;
}

absl::Status Replicas::Call(absl::Duration patience, absl::Time deadline,
                            const std::stop_token& cancel,
                            absl::FunctionRef<Attempt(size_t replica)> attempt) {
  for (absl::Duration wait = kFirstWait;; wait = std::min(2 * wait, kLongestWait)) {
    absl::Status failure;
    std::vector<bool> tried(states_.size());
    for (size_t turn = 0; turn < states_.size(); ++turn) {
      const size_t replica = Take(tried);
      Attempt result;
      // The caller's progress handler may throw.
      const absl::Cleanup release = [&] {
        const std::lock_guard lock(mutex_);
        --states_[replica].calls;
        if (result.worth_retrying) states_[replica].shunned_until = absl::Now() + kShunning;
      };
      result = attempt(replica);
      if (!result.worth_retrying || cancel.stop_requested()) return result.status;
      if (failure.ok() || absl::IsUnavailable(failure)) failure = result.status;
    }
    const absl::Duration pause = std::min(Jittered(wait), patience);
    if (pause <= absl::ZeroDuration() || absl::Now() + pause >= deadline) return failure;
    patience -= pause;
    Sleep(pause, cancel);
    if (cancel.stop_requested()) return absl::CancelledError("the call was cancelled");
  }
}

}  // namespace relocus
