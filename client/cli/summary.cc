#include "client/cli/summary.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/rewording.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

using io::Figure;

constexpr int kMostNamedOutliers = 5;

Names PointNames(const v1::Instance& instance) {
  const auto name = [&instance](uint32_t point) {
    const auto& names = instance.space().names();
    return names.empty() ? absl::StrCat("point ", point) : io::Quoted(names[point]);
  };
  return {
      [=, &instance](int step, int client) { return name(instance.steps(step).clients(client)); },
      [=, &instance](int step, int site) {
        while (instance.steps(step).sites().empty()) --step;
        return name(instance.steps(step).sites(site));
      }};
}

std::string InStep(const v1::Instance& instance, int step) {
  return instance.steps_size() > 1 ? " in step " + StepName(instance, step) : "";
}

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
                      InStep(instance, t), " is ", Figure(radius), " from the site ",
                      names.site(t, plan.steps(t).facilities(f)), "\n");
}

std::string OutlierLine(const v1::Instance& instance, const v1::Solution& plan,
                        const Names& names) {
  int64_t count = 0;
  std::string list;
  for (int t = 0; t < plan.steps_size(); ++t) {
    for (int j = 0; j < plan.steps(t).assignment_size(); ++j) {
      if (plan.steps(t).assignment(j) >= 0 || ++count > kMostNamedOutliers) continue;
      absl::StrAppend(&list, count == 1 ? ": " : ", ", names.client(t, j), InStep(instance, t));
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
  const Names names = given.client ? given : PointNames(instance);
  const bool by_radius = io::CountsRadii(instance) && !io::FindsGroups(instance);
  return absl::StrCat(PlanTable(instance, plan, steps, names),
                      by_radius ? FarthestLine(instance, plan, steps, names) : "",
                      io::AllowsUnserved(instance) ? OutlierLine(instance, plan, names) : "");
}

std::string CostLine(double objective, const v1::Costs& costs) {
  std::vector<std::string> parts = {"service " + Figure(costs.service())};
  if (costs.movement() > 0) parts.push_back("movement " + Figure(costs.movement()));
  if (costs.opening() > 0) parts.push_back("opening " + Figure(costs.opening()));
  if (costs.switching() > 0) parts.push_back("switching " + Figure(costs.switching()));
  if (costs.unserved() > 0) parts.push_back("unserved " + Figure(costs.unserved()));
  return absl::StrCat("Cost         ", Figure(objective),
                      parts.size() > 1 ? " = " + absl::StrJoin(parts, " + ") : "", "\n");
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

std::string CandidateSites(const v1::Instance& instance) {
  if (instance.steps().empty()) return "no sites";
  const bool same = std::all_of(instance.steps().begin() + 1, instance.steps().end(),
                                [](const v1::Step& step) { return step.sites().empty(); });
  return same ? "the " + io::Count(instance.steps(0).sites_size(), "candidate site")
              : "each step's candidate sites";
}

std::string OneLine(const v1::SolveResponse& response, const Names& names) {
  if (response.outcome() == v1::OUTCOME_INFEASIBLE)
    return "infeasible: " + Reworded(response.infeasibility(), names);
  if (!response.has_solution()) return "no plan was found in time";
  return absl::StrCat("cost ", Figure(response.objective()),
                      response.outcome() == v1::OUTCOME_OPTIMAL
                          ? ", optimal"
                          : ", within " + io::Percent(response.gap()),
                      " among its sites");
}

absl::Duration ToDuration(const google::protobuf::Duration& duration) {
  return absl::Seconds(duration.seconds()) + absl::Nanoseconds(duration.nanos());
}

std::string Summary(const v1::Instance& instance, const v1::SolveResponse& response,
                    const Names& names, const std::string& among) {
  if (response.outcome() == v1::OUTCOME_INFEASIBLE) {
    return absl::StrCat("INFEASIBLE: ", Reworded(response.infeasibility(), names), "\n");
  }
  if (!response.has_solution())
    return absl::StrCat("No plan was found, and none was ruled out.\n",
                        instance.steps(0).has_pairs()
                            ? "With so few pairs, k may be near the fewest that reach all clients; "
                              "try a larger k or cutoff.\n"
                            : "",
                        StopLine(response));
  return absl::StrCat(Describe(instance, response.solution(), response.steps(), names),
                      CostLine(response.objective(), response.costs()), "Lower bound  ",
                      Figure(response.lower_bound()), "\n", "Gap          ",
                      response.outcome() == v1::OUTCOME_OPTIMAL
                          ? "none: the plan is optimal"
                          : io::Percent(response.gap()) + ": no plan is cheaper by more",
                      response.outcome() == v1::OUTCOME_OPTIMAL ? " among " : ", among ", among,
                      "\n", StopLine(response));
}

std::string Summary(const v1::EvaluateRequest& request, const v1::EvaluateResponse& response,
                    const Names& names) {
  if (response.feasible()) {
    return Describe(request.instance(), request.solution(), response.steps(), names) +
           "The plan is feasible.\n" + CostLine(response.objective(), response.costs());
  }
  std::string text = absl::StrCat("The plan is not feasible. It breaks ",
                                  io::Count(response.violation_count(), "rule"), ":\n");
  for (const v1::Violation& violation : response.violations())
    absl::StrAppend(&text, "  ", io::Printable(violation.message()), "\n");
  if (response.violation_count() > response.violations_size()) text += "  and more\n";
  return text;
}

}  // namespace relocus::cli
