#include "client/cli/limit_cost.h"

#include <algorithm>

#include "client/io/geometry/limits.h"
#include "client/io/geometry/posts.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

constexpr double kTimeShare = 0.1;
constexpr double kSameCost = 1e-9;

// Each best plan costs from its bound to its plan's cost, which brackets the ratio of the two.
std::string Range(const v1::SolveResponse& limited, const v1::SolveResponse& unlimited) {
  const double least = std::max(0.0, limited.lower_bound() / unlimited.objective() - 1);
  if (unlimited.lower_bound() <= 0) return "at least " + io::PercentDown(least, 2);
  const std::string most = io::PercentUp(limited.objective() / unlimited.lower_bound() - 1, 2);
  return least > 0 ? absl::StrCat("from ", io::PercentDown(least, 2), " to ", most)
                   : "at most " + most;
}

std::string Comparison(const v1::SolveResponse& limited, const v1::SolveResponse& unlimited) {
  const double extra = limited.objective() - unlimited.objective();
  const bool same = extra <= kSameCost * limited.objective();
  const std::string more = absl::StrCat(
      io::Figure(extra),
      unlimited.objective() > 0 ? " (" + io::Percent(extra / unlimited.objective()) + ")" : "");
  const std::string other = io::Figure(unlimited.objective());
  if (unlimited.outcome() == v1::OUTCOME_OPTIMAL && same)
    return "The limits cost nothing: no plan without them is cheaper, among the same sites.";
  if (unlimited.outcome() == v1::OUTCOME_OPTIMAL && limited.outcome() == v1::OUTCOME_OPTIMAL)
    return absl::StrCat("The limits cost ", more, ": the best plan without them costs ", other,
                        ", among the same sites.");
  return absl::StrCat(
      same ? "No cheaper plan was found without the limits, among the same sites."
           : absl::StrCat("This plan costs ", more,
                          " more than one without the limits, among the same sites, at ", other,
                          "."),
      unlimited.objective() > 0
          ? " Given both gaps, the limits add " + Range(limited, unlimited) + " to the best plan."
          : "");
}

}  // namespace

absl::Duration TimeForLimitCost(const v1::SolveRequest& request) {
  return io::LimitsOf(request.instance()) == nullptr ? absl::ZeroDuration()
                                                     : kTimeShare * TimeLimit(request.options());
}

void NoteLimitCost(Caller& caller, const v1::SolveRequest& request,
                   const v1::SolveResponse& response, io::Notes& notes) {
  if (io::LimitsOf(request.instance()) == nullptr || caller.interrupted()) return;
  v1::SolveRequest plain;
  io::DropLimits(*plain.mutable_instance() = request.instance());
  // From this start it finds no dearer plan, however short its time.
  v1::Solution& start = *plain.mutable_hint() = response.solution();
  const io::Ruler ruler(plain.instance());
  for (int t = 0; t < start.steps_size(); ++t) io::AssignNearest(ruler, t, *start.mutable_steps(t));
  const absl::Duration time = TimeForLimitCost(request);
  const double gap = std::min(caller.gap(), kDefaultGap);
  const v1::SolveResponse unlimited = caller.Aside(time, gap).Draft(plain, gap, time).response;
  notes.facts.push_back(unlimited.has_solution()
                            ? Comparison(response, unlimited)
                            : "No plan without the limits was found to compare with.");
}

}  // namespace relocus::cli
