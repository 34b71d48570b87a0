// The choice among a client's addresses, and when to try again.
#pragma once

#include <memory>
#include <mutex>
#include <stop_token>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/time/time.h"

namespace relocus {

struct Attempt {
  absl::Status status;
  bool worth_retrying = false;
};

// Thread-safe.
class Replicas {
 public:
  explicit Replicas(size_t count) : states_(count) {}

  // Tries the least busy replica that has not just failed, and then each of the others. Between
  // such rounds it waits ever longer, for `patience` in all. Returns the last status, unless that
  // only says that a replica is down and another gave a reason.
  absl::Status Call(absl::Duration patience, absl::Time deadline, const std::stop_token& cancel,
                    absl::FunctionRef<Attempt(size_t replica)> attempt);

 private:
  struct State {
    int calls = 0;
    uint64_t last_turn = 0;
    absl::Time shunned_until = absl::InfinitePast();
  };

  size_t Take(std::vector<bool>& tried);

  std::mutex mutex_;
  std::vector<State> states_;
  uint64_t turns_ = 0;
};

}  // namespace relocus
