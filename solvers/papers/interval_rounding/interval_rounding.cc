#include "solvers/papers/interval_rounding/interval_rounding.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/uniform.h"
#include "solvers/model/problem.h"
#include "solvers/papers/shared/group_rounding.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::interval_rounding {
namespace {

// In expectation, where n intervals can meet one opening: the clients, or under open_once the
// clients times the steps.
//
// An interval's least clock over share is exponential of rate 1, whichever site has it. So a site
// that is open by y is taken at a value up to ln n with a chance of at most y ln n, and at a higher
// one by each of the n intervals with at most y / n. Service and switches cost what the shares do,
// and preprocessing doubles it all.
double IntervalFactor(const Instance& instance) {
  const double steps = GroupRulesOf(instance.problem)->open_once ? instance.steps.size() : 1;
  return 2 * (1 + std::log(std::max(steps * instance.steps[0].clients.size(), 1.0)));
}

void Solve(const SolveContext& context) {
  SolveAndRound(
      {IntervalFactor(context.instance)}, "interval-rounding", context,
      [](const GroupModel& model, const Fractional& x, std::span<const Interval> /*intervals*/,
         int /*attempt*/, std::mt19937_64& random) { return RoundIntervals(model, x, random); });
}

}  // namespace

std::vector<int> RoundIntervals(const GroupModel& model, const Fractional& x,
                                std::mt19937_64& random) {
  std::vector<double> clocks(model.site_count());
  for (double& clock : clocks) clock = Exponential(1, random);
  std::vector<int> at(model.visit_count(), kNone);
  for (size_t v = 0; v < x.size(); ++v) {
    if (x[v].empty()) continue;
    at[v] = std::ranges::min(x[v], {}, [&](const Portion& portion) {
              return clocks[model.slot(portion.slot).site] / portion.share;
            }).slot;
  }
  return at;
}

std::shared_ptr<const Solver> IntervalRoundingSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{"interval-rounding", "dynamic_facility_location",
                 "After Eisenstat, Mathieu and Schabanel: factor 2 (1 + ln n), on any distances"},
      Solve);
}

}  // namespace relocus::papers::interval_rounding
