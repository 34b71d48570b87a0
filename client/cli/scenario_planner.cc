#include "client/cli/scenario_planner.h"

#include <algorithm>
#include <filesystem>

#include "client/cli/assigning.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/cross_validation.h"
#include "client/cli/never_moving.h"
#include "client/cli/refining.h"
#include "client/cli/stored_plan.h"
#include "client/io/plans/earlier_plan.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

// Of the time that is left.
constexpr double kTrialShare = 0.5;
constexpr double kStandstillShare = 0.4;
constexpr double kStartShare = 0.2;
constexpr double kTrialGap = 0.003;

io::EarlierPlan ReadEarlier(const Connection& connection, const std::string& folder,
                            const io::Scenario& scenario, io::Notes& notes) {
  if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored))
    throw io::BadInput("--from-plan: ", io::FileName(folder), " is not a folder that --out wrote");
  const StoredPlan plan = LoadPlan(connection, {folder}, notes, /*sites_only=*/true);
  if (!io::FleetOf(plan.request.instance()).moves)
    throw io::BadInput("--from-plan: takes a plan of k-median, coverage, k-supplier or mobile");
  if (!plan.price.feasible())
    throw io::BadInput(
        "--from-plan: the plan in ", io::FileName(folder),
        " breaks a rule of its own: ", io::Printable(plan.price.violations(0).message()));
  return {plan.request.instance(), plan.request.solution(), plan.legend, scenario};
}

void FitHintToLimits(Caller& caller, v1::SolveRequest& request, io::Notes& notes) {
  Caller quick = caller.Aside(kStartShare * caller.left(), std::max(caller.gap(), kTrialGap));
  const Assigned assigned =
      AssignWithinLimits(quick, request.instance(), std::nullopt, *request.mutable_hint());
  if (assigned.failures.empty()) return;
  request.clear_hint();
  notes.warnings.push_back(
      absl::StrCat("--from-plan: no assignment to its sites was found that keeps the limits",
                   InStep(request.instance(), assigned.failures[0].first),
                   ", so the search starts afresh, and only the names are kept"));
}

}  // namespace

bool ScenarioPlanner::SetWeight(Caller& caller, v1::SolveRequest& request, io::Notes& notes) {
  v1::Instance& instance = *request.mutable_instance();
  // A fault in the instance is named in its own terms, and not in those of a fold.
  caller.connection().Validate(instance);
  Caller trials = caller.Aside(kTrialShare * caller.left(), std::max(caller.gap(), kTrialGap));
  const WeightChoice choice = ChooseWeight(trials, scenario_, instance, notes);
  verdict_ = choice.verdict;
  trials_ = choice.trials;
  choice.weight ? io::SetMovementWeight(*choice.weight, instance) : StandStill(instance);
  // A solver that was asked for by name gives its own plan.
  if (!caller.by_auto()) return false;
  if (!choice.start.empty()) *request.mutable_hint() = io::PlanAt(choice.start, instance);
  if (choice.weight || caller.interrupted()) return false;
  // With the steps laid together, the best sites to stand still on are found much sooner.
  Caller quick = caller.Aside(kStandstillShare * caller.left(), caller.gap());
  const Standstill still = SolveNeverMoving(quick, instance, scenario_.refines_sites);
  if (still.posts.empty()) return false;
  *request.mutable_hint() = io::PlanAt(still.posts, instance);
  return true;
}

Solved ScenarioPlanner::Solve(Caller& caller, v1::SolveRequest& request, io::Notes& notes) {
  std::optional<io::EarlierPlan> earlier;
  if (!flags_.from_plan.empty())
    earlier = ReadEarlier(caller.connection(), flags_.from_plan, scenario_, notes);
  const bool settled = !flags_.movement_weight && SetWeight(caller, request, notes);
  if (earlier && !settled)
    *request.mutable_hint() = earlier->Start(scenario_, *request.mutable_instance());
  if (earlier && scenario_.limits) FitHintToLimits(caller, request, notes);
  Solved solved =
      scenario_.refines_sites && !settled ? SolveRefining(caller, request) : caller.Finish(request);
  scenario_.legend.sites = scenario_.SiteNames(request.instance());
  scenario_.instance = request.instance();
  // A fleet file says itself who is who.
  if (earlier && solved.response.has_solution() && scenario_.initial_points.empty()) {
    const std::vector<std::string> names =
        earlier->Rename(request.instance(), scenario_.legend, solved.response);
    std::vector<std::string>& facilities = scenario_.legend.facilities;
    facilities.resize(std::max(facilities.size(), names.size()));
    std::ranges::copy(names, facilities.begin());
  }
  return solved;
}

const io::Misses& ScenarioPlanner::MissesOf(const v1::Solution& plan) {
  if (misses_.empty()) misses_ = io::FindMisses(scenario_.instance, plan);
  return misses_;
}

void ScenarioPlanner::Appraise(Caller& caller, const v1::SolveResponse& response,
                               Appraisal& appraisal) {
  const v1::Instance& instance = appraisal.comparison.instance();
  io::Notes& notes = appraisal.notes;
  if (scenario_.today) appraisal.comparison.AddToday(*scenario_.today);
  if (io::RadiusOf(instance))
    NoteOutOfReach(instance, MissesOf(response.solution()),
                   NamesOf(scenario_, flags_.scenario.unit), SitesOf(scenario_, instance), notes);
  NoteWayBack(scenario_, appraisal);
  NoteSaving(caller, &scenario_, response, !verdict_.empty(), appraisal);
  if (!verdict_.empty()) {
    notes.facts.push_back(verdict_ + (DistanceMoved(response) == 0 ? " No facility moves." : ""));
    appraisal.trials = trials_;
  }
  if (!scenario_.today) return;
  if (scenario_.limits || io::MinimumsOf(scenario_.instance) != nullptr)
    notes.facts.emplace_back("Today each row goes to its nearest station, whatever the limits.");
  notes.facts.emplace_back(
      "The plan was fitted to these rows. That favours it against today if others will come; "
      "`relocus evaluate --on` compares the two on those.");
}

}  // namespace relocus::cli
