#include "solvers/solve.h"

#include <algorithm>
#include <new>

#include "absl/strings/str_cat.h"
#include "solvers/check/evaluate.h"
#include "solvers/space/make_distances.h"

namespace relocus {
namespace {

// "No worse than the hint" should hold under the shortest time limit too, so checking the hint
// gets at least this long.
constexpr auto kTimeForHint = std::chrono::milliseconds(500);

absl::Status OutOfMemory() {
  return absl::ResourceExhaustedError("the server ran out of memory for this request");
}

}  // namespace

absl::Status CurrentFailure() {
  try {
    throw;
  } catch (const SolverFailure& failure) {
    return failure.status;
  } catch (const std::bad_alloc&) {
    return OutOfMemory();
  } catch (const std::exception& error) {
    return absl::InternalError(absl::StrCat("a defect in Relocus: ", error.what()));
  } catch (...) {
    return absl::InternalError("a defect in Relocus: an unknown exception");
  }
}

absl::StatusOr<Result> Solve(const Instance& instance, const Solver& solver,
                             const SolveSettings& settings, Stop& stop) {
  std::unique_ptr<Distances> distances;
  std::optional<Incumbent> incumbent;
  bool hint_pending = settings.hint.has_value();
  try {
    stop.set_deadline(hint_pending ? std::max(settings.deadline, Clock::now() + kTimeForHint)
                                   : settings.deadline);
    distances = MakeDistances(instance, stop, settings.threads);
    incumbent.emplace(instance, *distances, stop, TargetGap{settings.gap, settings.absolute_gap},
                      settings.on_progress);
    if (hint_pending) incumbent->OfferHint(*settings.hint);
    hint_pending = false;
    stop.set_deadline(settings.deadline);
    stop.Check();
    solver.Solve({instance, *distances, *incumbent, stop, settings.seed, settings.threads,
                  settings.swap_size, settings.epsilon, settings.source});
    stop.Request(StopReason::kCompleted);
  } catch (const Interrupted&) {
    // `stop` has the reason, and the incumbent has everything that was finished.
  } catch (const std::bad_alloc&) {
    stop.Request(StopReason::kOutOfRoom);
  } catch (...) {
    return CurrentFailure();
  }
  Result result = incumbent ? incumbent->result() : Result();
  result.stop_reason = stop.reason();
  if (result.stop_reason == StopReason::kOutOfRoom) {
    if (result.outcome() == Outcome::kUnknown) return OutOfMemory();
    result.warnings.emplace_back(
        "the search ended early, since it would have needed too much memory");
  }
  if (distances && !distances->traits().stored &&
      std::holds_alternative<Graph>(instance.space.kind))
    result.warnings.emplace_back(
        "the distances of all sites do not fit in a quarter of the server's memory, so the graph "
        "was searched anew for each, which is slow; fewer sites would help");
  if (hint_pending) result.warnings.emplace_back("the search stopped before the hint was checked");
  return result;
}

absl::StatusOr<Evaluation> EvaluatePlan(const Instance& instance, const Solution& solution,
                                        Stop& stop) {
  try {
    stop.Check();
    return Evaluate(instance, *MakeDistances(instance, stop), solution);
  } catch (const Interrupted&) {
    if (stop.reason() == StopReason::kOutOfRoom) return OutOfMemory();
    return stop.reason() == StopReason::kTimeLimit
               ? absl::DeadlineExceededError("the evaluation ran out of time")
               : absl::CancelledError("the evaluation was cancelled");
  } catch (...) {
    return CurrentFailure();
  }
}

}  // namespace relocus
