#include "client/cli/appraisal.h"

#include <algorithm>
#include <cmath>

#include "client/cli/coverage_claims.h"
#include "client/cli/cross_validation.h"
#include "client/cli/never_moving.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/posts.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

constexpr absl::Duration kLeastTime = absl::Milliseconds(200);
constexpr double kCheckGap = 0.005;

std::string Saving(const v1::SolveResponse& still, const v1::SolveResponse& moving) {
  const double saving = still.objective() - moving.objective();
  return absl::StrCat(
      "saves ",
      saving <= 0
          ? "nothing"
          : absl::StrCat(io::Figure(saving), " (", io::Percent(saving / still.objective()), ")"),
      " over never moving, which costs ", io::Figure(still.objective()),
      still.outcome() == v1::OUTCOME_OPTIMAL
          ? "."
          : absl::StrCat(" (within ", io::Percent(still.gap()), " of the best among its sites)."));
}

std::string Gain(const v1::Instance& instance, const v1::SolveResponse& still,
                 const v1::SolveResponse& moving) {
  return absl::StrCat("reaches ", io::PercentDown(ShareReached(instance, moving.steps())),
                      " of the demand, and never moving ",
                      io::PercentDown(ShareReached(instance, still.steps())),
                      still.outcome() == v1::OUTCOME_OPTIMAL
                          ? "."
                          : absl::StrCat(" (at best ", io::PercentUp(MostReached(instance, still)),
                                         " among its sites)."));
}

void NoteFit(const v1::Instance& instance, const v1::SolveResponse& still,
             const v1::SolveResponse& moving, bool folded, io::Notes& notes) {
  notes.facts.push_back(
      (folded ? "As a fit to this file, it " : "It ") +
      (instance.has_dynamic_coverage() ? Gain(instance, still, moving) : Saving(still, moving)));
  if (moving.objective() - still.objective() > 1e-9 * still.objective())
    notes.warnings.push_back(absl::StrCat("the plan does worse than never moving: its cost is ",
                                          Compared(moving.objective(), still.objective()),
                                          " that of standing still"));
}

}  // namespace

void NoteWayBack(const io::Scenario& scenario, const v1::Instance& instance,
                 const v1::SolveResponse& response, io::Notes& notes) {
  if (scenario.calendar.fold == io::Fold::kNone || !CanMove(instance) ||
      io::FleetOf(instance).cyclic || instance.steps_size() == 1)
    return;
  const double length = io::FindWayBack(io::Ruler(instance), response.solution()).length;
  if (length == 0) return;
  notes.facts.push_back(
      absl::StrCat("It moves ", io::Figure(DistanceMoved(response)), " a ",
                   scenario.calendar.period(), ". The way back to the first step ",
                   std::isinf(length) ? "cannot be made" : "is another " + io::Figure(length),
                   ", which the plan leaves out; --cyclic takes it in."));
}

void NoteSaving(Caller& caller, const io::Scenario* scenario, const v1::Instance& instance,
                const v1::SolveResponse& response, io::Notes& notes) {
  if (!CanMove(instance) || io::CountsRadii(instance)) return;
  if (DistanceMoved(response) == 0)
    return notes.facts.push_back("No facility moves, so the plan saves nothing over never moving.");
  if (caller.interrupted()) return;
  const bool folded = scenario != nullptr && scenario->calendar.fold != io::Fold::kNone;
  const bool limited = io::LimitsOf(instance) != nullptr;
  const bool checked = folded && !limited && instance.dynamic_k_median().rank_weights().empty();
  Caller all = caller.Aside(std::max(TimeLimit(caller.options()) / 10, kLeastTime), caller.gap());
  Caller fit = all.Aside(all.left() * (checked ? 0.5 : 1), caller.gap());
  const Standstill still =
      SolveNeverMoving(fit, instance, scenario != nullptr && scenario->refines_sites);
  if (still.response.outcome() == v1::OUTCOME_UNSPECIFIED) return;
  if (still.response.outcome() == v1::OUTCOME_INFEASIBLE)
    return notes.facts.push_back(
        limited ? "No plan keeps the limits without moving, among the same sites."
                : "No plan serves every client without moving.");
  if (still.posts.empty())
    return notes.facts.push_back("No plan that never moves was found to compare with.");
  NoteFit(instance, still.response, response, folded, notes);
  if (folded && limited)
    notes.facts.emplace_back(
        "Under limits, no days are held out to tell how it will do on others.");
  if (!checked) return;
  Caller check = all.Aside(all.left(), std::max(caller.gap(), kCheckGap));
  CheckWeight(check, *scenario, instance, notes);
}

}  // namespace relocus::cli
