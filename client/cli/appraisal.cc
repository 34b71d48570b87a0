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

// Under limits it keeps its own assignments, and its steps were not laid together.
io::Reaches Measure(const Standstill& still, const io::Comparison& comparison) {
  const v1::Instance& instance = comparison.instance();
  const v1::Solution& found = still.response.solution();
  if (io::LimitsOf(instance) != nullptr || std::ranges::any_of(instance.steps(), io::HasTable))
    return comparison.gauge().Measure(still.instance, io::Ruler(still.instance), found);
  v1::Instance rows = instance;
  v1::Solution plan;
  for (int t = 0; t < rows.steps_size(); ++t) {
    const v1::StepSolution& own = found.steps(std::min(t, found.steps_size() - 1));
    v1::StepSolution& step = *plan.add_steps();
    *step.mutable_facilities() = own.facilities();
    *step.mutable_off_duty() = own.off_duty();
    *rows.mutable_steps(t)->mutable_sites() =
        t < found.steps_size() ? still.instance.steps(t).sites() : io::PointNumbers();
  }
  return comparison.gauge().Measure(rows, io::Ruler(rows), plan);
}

}  // namespace

void NoteWayBack(const io::Scenario& scenario, Appraisal& appraisal) {
  const io::Side& own = appraisal.comparison.sides()[0];
  if (own.way_back.value_or(0) == 0) return;
  const auto length = [&](double value) {
    return io::WithUnit(io::Figure(value), appraisal.comparison.unit());
  };
  appraisal.notes.facts.push_back(absl::StrCat(
      "It moves ", length(own.total_moved() - own.moved[0]), " a ", scenario.calendar.period(),
      ". The way back to the first step ",
      std::isinf(*own.way_back) ? "cannot be made" : "is another " + length(*own.way_back),
      ", which the plan leaves out; --cyclic takes it in."));
}

void NoteSaving(Caller& caller, const io::Scenario* scenario, const v1::SolveResponse& response,
                bool tried, Appraisal& appraisal) {
  io::Comparison& comparison = appraisal.comparison;
  io::Notes& notes = appraisal.notes;
  const v1::Instance& instance = comparison.instance();
  const bool radii = io::CountsRadii(instance);
  if (!io::CanMove(instance) || (radii && comparison.Find(io::kToday) == nullptr)) return;
  if (DistanceMoved(response) == 0) {
    if (!tried)
      notes.facts.emplace_back("No facility moves, so the plan saves nothing over never moving.");
    return;
  }
  if (caller.interrupted()) return;
  const bool folded = scenario != nullptr && scenario->calendar.fold != io::Fold::kNone;
  const bool limited = io::LimitsOf(instance) != nullptr;
  const bool checked =
      folded && !tried && !radii && !limited && instance.dynamic_k_median().rank_weights().empty();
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
  if (checked) {
    Caller check = all.Aside(all.left(), std::max(caller.gap(), kCheckGap));
    appraisal.trials = CheckWeight(check, *scenario, instance, notes);
  }
  comparison.AddNeverMoving(still.posts, Measure(still, comparison));
}

}  // namespace relocus::cli
