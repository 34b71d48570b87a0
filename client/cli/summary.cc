#include "client/cli/summary.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/caller.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/limit_table.h"
#include "client/cli/rewording.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

using io::Figure;

constexpr int kMostNamedOutliers = 5;

std::string FarthestLine(const v1::Instance& instance, const v1::Solution& plan,
                         const StepSummaries& steps, const Names& names) {
  std::optional<std::pair<int, int>> worst;
  double radius = -1;
  for (int t = 0; t < steps.size(); ++t) {
    for (int f = 0; f < steps[t].facilities_size(); ++f) {
      const v1::FacilitySummary& facility = steps[t].facilities(f);
      if (!facility.has_farthest_client() || facility.radius() <= radius) continue;
      radius = facility.radius();
      worst = {t, f};
    }
  }
  if (!worst) return "";
  const auto [t, f] = *worst;
  return absl::StrCat("Farthest     ", names.client(t, steps[t].facilities(f).farthest_client()),
                      InStep(instance, t), " is ",
                      io::WithUnit(Figure(radius), names.distance_unit), " from the site ",
                      names.site(t, plan.steps(t).facilities(f)), "\n");
}

std::string OutlierLine(const v1::Instance& instance, const v1::Solution& plan,
                        const Names& names) {
  int64_t count = 0;
  std::string list;
  for (int t = 0; t < plan.steps_size(); ++t) {
    const auto portions = io::PortionsIn(instance.steps(t), plan.steps(t));
    for (int j = 0; j < portions.size(); ++j) {
      if (std::ranges::count(portions[j], -1, &io::Portion::facility) == 0 ||
          ++count > kMostNamedOutliers)
        continue;
      absl::StrAppend(&list, count == 1 ? ": " : ", ", portions[j].size() > 1 ? "part of " : "",
                      names.client(t, j), InStep(instance, t));
    }
  }
  return absl::StrCat(
      io::CountsRadii(instance) ? "Outliers     " : "Unserved     ",
      io::CountsRadii(instance) ? Figure(count) : io::Count(count, "client"), list,
      count > kMostNamedOutliers ? " and " + Figure(count - kMostNamedOutliers) + " more\n" : "\n");
}

// All that is said of a feasible plan before its cost.
std::string Describe(const v1::Instance& instance, const v1::Solution& plan,
                     const StepSummaries& steps, const Names& given) {
  const Names names = OrPointNames(given, instance);
  // Under a radius the farthest are those that it misses.
  const bool farthest = !io::RadiusOf(instance) && !io::FindsGroups(instance);
  return absl::StrCat(
      PlanTable(instance, plan, steps, names),
      io::LimitsOf(instance) != nullptr ? LimitTable(instance, plan, steps, names) : "",
      farthest ? FarthestLine(instance, plan, steps, names) : "",
      io::AllowsUnserved(instance) ? OutlierLine(instance, plan, names) : "");
}

std::string CostLine(const v1::Instance& instance, double objective, const v1::Costs& costs) {
  if (instance.has_fewest_sites()) return absl::StrCat("Cost         ", Figure(objective), "\n");
  const bool coverage = instance.has_dynamic_coverage();
  std::vector<std::string> parts = {coverage ? "out of reach " + Figure(costs.unserved())
                                             : "service " + Figure(costs.service())};
  if (coverage && costs.service() > 0) parts.push_back("all busy " + Figure(costs.service()));
  if (costs.movement() > 0) parts.push_back("movement " + Figure(costs.movement()));
  if (costs.opening() > 0) parts.push_back("opening " + Figure(costs.opening()));
  if (costs.switching() > 0) parts.push_back("switching " + Figure(costs.switching()));
  if (!coverage && costs.unserved() > 0) parts.push_back("unserved " + Figure(costs.unserved()));
  return absl::StrCat("Cost         ", Figure(objective),
                      coverage || parts.size() > 1 ? " = " + absl::StrJoin(parts, " + ") : "",
                      "\n");
}

std::string GapLine(const v1::Instance& instance, const v1::SolveResponse& response,
                    const std::string& among) {
  if (response.outcome() == v1::OUTCOME_OPTIMAL)
    return absl::StrCat("Gap          none: the plan is optimal among ", among, "\n");
  return absl::StrCat(
      "Gap          ",
      instance.has_dynamic_coverage()
          ? io::Percent(GapOf(instance, response.objective(), response.lower_bound())) +
                " of all demand"
          : io::Percent(response.gap()),
      ": no plan is cheaper by more, among ", among, "\n");
}

std::string StopLine(const v1::SolveResponse& response) {
  const char* why = "with nothing more to try";
  if (response.stop_reason() == v1::STOP_REASON_GAP_REACHED) why = "with the gap proven";
  if (response.stop_reason() == v1::STOP_REASON_TIME_LIMIT) why = "at the time limit";
  if (response.stop_reason() == v1::STOP_REASON_CANCELLED) why = "on being interrupted";
  return absl::StrFormat("Stopped      after %.2f s, %s\n",
                         absl::ToDoubleSeconds(ToDuration(response.timings().total())), why);
}

}  // namespace

std::string OneLine(const v1::SolveResponse& response, const Names& names,
                    const std::string& among) {
  if (response.outcome() == v1::OUTCOME_INFEASIBLE)
    return "infeasible: " + Reworded(response.infeasibility(), names);
  if (!response.has_solution()) return "no plan was found in time";
  return absl::StrCat("cost ", Figure(response.objective()),
                      response.outcome() == v1::OUTCOME_OPTIMAL
                          ? ", optimal"
                          : ", within " + io::Percent(response.gap()),
                      " among ", among);
}

std::string Summary(const v1::Instance& instance, const v1::SolveResponse& response,
                    const Names& names, const std::string& among) {
  if (response.outcome() == v1::OUTCOME_INFEASIBLE) {
    return absl::StrCat("INFEASIBLE: ", Reworded(response.infeasibility(), names), "\n",
                        instance.has_fewest_sites()
                            ? "That holds among " + among +
                                  ". It takes a larger radius, other sites or a smaller share.\n"
                            : "",
                        io::LimitsOf(instance) != nullptr
                            ? UnitLine(names) + "That holds among " + among + ".\n"
                            : "");
  }
  if (!response.has_solution())
    return absl::StrCat("No plan was found, and none was ruled out.\n",
                        instance.steps(0).has_pairs() && !io::RadiusOf(instance)
                            ? "With so few pairs, k may be near the fewest that reach all clients; "
                              "try a larger k or cutoff.\n"
                            : "",
                        StopLine(response));
  return absl::StrCat(Describe(instance, response.solution(), response.steps(), names),
                      CostLine(instance, response.objective(), response.costs()), "Lower bound  ",
                      Figure(response.lower_bound()), "\n", GapLine(instance, response, among),
                      StopLine(response));
}

std::string Summary(const v1::EvaluateRequest& request, const v1::EvaluateResponse& response,
                    const Names& names) {
  if (response.feasible()) {
    const v1::Instance& instance = request.instance();
    return absl::StrCat(
        Describe(instance, request.solution(), response.steps(), names), "The plan is feasible.\n",
        instance.has_fewest_sites() ? SitesClaim(instance, request.solution()) + ".\n" : "",
        io::RadiusOf(instance) ? ReachedClaim(instance, names.distance_unit,
                                              ShareReached(instance, response.steps())) +
                                     ".\n"
                               : "",
        CostLine(instance, response.objective(), response.costs()));
  }
  std::string text = absl::StrCat("The plan is not feasible. It breaks ",
                                  io::Count(response.violation_count(), "rule"), ":\n");
  for (const v1::Violation& violation : response.violations())
    absl::StrAppend(&text, "  ", io::Printable(violation.message()), "\n");
  if (response.violation_count() > response.violations_size()) text += "  and more\n";
  return text + UnitLine(names);
}

}  // namespace relocus::cli
