#include "client/cli/summary.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/io/text.h"

namespace relocus::cli {
namespace {

using io::Figure;
using StepSummaries = google::protobuf::RepeatedPtrField<v1::StepSummary>;

constexpr int kMostRows = 48;

std::string StepTable(const v1::Instance& instance, const StepSummaries& steps) {
  const int shown = std::min({steps.size(), instance.steps_size(), kMostRows});
  std::vector<std::string> labels;
  size_t width = 4;
  for (int t = 0; t < shown; ++t) {
    const std::string& label = instance.steps(t).label();
    labels.push_back(label.empty() ? absl::StrCat(t) : io::Printable(label));
    width = std::clamp<size_t>(labels.back().size(), width, 40);
  }
  std::string table = absl::StrFormat("%-*s %12s %14s %12s %6s %12s\n", width, "step", "demand",
                                      "mean distance", "farthest", "moves", "moved");
  for (int t = 0; t < shown; ++t) {
    double demand = 0;
    double load = 0;
    double farthest = 0;
    double moved = 0;
    int moves = 0;
    for (const v1::FacilitySummary& facility : steps[t].facilities()) {
      demand += facility.demand();
      load += facility.load();
      farthest = std::max(farthest, facility.radius());
      moved += facility.moved();
      moves += facility.moved() > 0 ? 1 : 0;
    }
    absl::StrAppendFormat(&table, "%-*s %12s %14.5g %12.5g %6d %12.5g\n", width, labels[t],
                          Figure(demand), demand > 0 ? load / demand : 0, farthest, moves, moved);
  }
  if (shown < steps.size())
    absl::StrAppend(&table, "and ", io::Count(steps.size() - shown, "more step"), "\n");
  return table +
         (instance.space().has_geographic() ? "Distances are great-circle kilometres.\n\n" : "\n");
}

std::string CostLine(double objective, const v1::Costs& costs) {
  std::vector<std::string> parts = {"service " + Figure(costs.service())};
  if (costs.movement() > 0) parts.push_back("movement " + Figure(costs.movement()));
  if (costs.opening() > 0) parts.push_back("opening " + Figure(costs.opening()));
  if (costs.switching() > 0) parts.push_back("switching " + Figure(costs.switching()));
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

absl::Duration ToDuration(const google::protobuf::Duration& duration) {
  return absl::Seconds(duration.seconds()) + absl::Nanoseconds(duration.nanos());
}

std::string Summary(const v1::Instance& instance, const v1::SolveResponse& response) {
  if (response.outcome() == v1::OUTCOME_INFEASIBLE) {
    return absl::StrCat("INFEASIBLE: ", io::Printable(response.infeasibility().message()), "\n");
  }
  if (!response.has_solution())
    return "No plan was found, and none was ruled out.\n" + StopLine(response);
  return absl::StrCat(StepTable(instance, response.steps()),
                      CostLine(response.objective(), response.costs()), "Lower bound  ",
                      Figure(response.lower_bound()), "\n", "Gap          ",
                      response.outcome() == v1::OUTCOME_OPTIMAL
                          ? "none: the plan is optimal"
                          : io::Percent(response.gap()) + ": no plan is cheaper by more",
                      "\n", StopLine(response));
}

std::string Summary(const v1::Instance& instance, const v1::EvaluateResponse& response) {
  if (response.feasible()) {
    return StepTable(instance, response.steps()) + "The plan is feasible.\n" +
           CostLine(response.objective(), response.costs());
  }
  std::string text = absl::StrCat("The plan is not feasible. It breaks ",
                                  io::Count(response.violation_count(), "rule"), ":\n");
  for (const v1::Violation& violation : response.violations())
    absl::StrAppend(&text, "  ", io::Printable(violation.message()), "\n");
  if (response.violation_count() > response.violations_size()) text += "  and more\n";
  return text;
}

}  // namespace relocus::cli
