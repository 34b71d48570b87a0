// The one pipeline that runs a solver, or the evaluator, on a valid instance. Nothing is thrown:
// running out of memory is RESOURCE_EXHAUSTED, and a defect is INTERNAL.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "solvers/solver.h"

namespace relocus {

inline constexpr auto kDefaultTimeLimit = std::chrono::seconds(30);
inline constexpr double kDefaultGap = 0.001;

struct SolveSettings {
  Clock::time_point deadline = Clock::now() + kDefaultTimeLimit;
  double gap = kDefaultGap;
  double absolute_gap = 0;
  uint64_t seed = 0;
  int threads = 1;
  uint32_t swap_size = 0;
  double epsilon = 0;
  std::optional<Solution> hint;
  std::any source;
  ProgressCallback on_progress;  // Called on the calling thread.
};

// Another thread may cancel through `stop`; the result then holds the best plan so far.
absl::StatusOr<Result> Solve(const Instance& instance, const Solver& solver,
                             const SolveSettings& settings, Stop& stop);

// CANCELLED or DEADLINE_EXCEEDED if `stop` ends it first.
absl::StatusOr<Evaluation> EvaluatePlan(const Instance& instance, const Solution& solution,
                                        Stop& stop);

// Within a catch block: the status for what was thrown.
absl::Status CurrentFailure();

}  // namespace relocus
