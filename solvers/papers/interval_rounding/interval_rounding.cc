#include "solvers/papers/interval_rounding/interval_rounding.h"

#include <algorithm>

#include "solvers/base/uniform.h"
#include "solvers/papers/shared/group_rounding.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::interval_rounding {
namespace {

void Solve(const SolveContext& context) {
  SolveAndRound(context, [](const GroupModel& model, const Fractional& x,
                            std::span<const Interval> /*intervals*/, std::mt19937_64& random) {
    return Rounded{RoundIntervals(model, x, random)};
  });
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
                 "Eisenstat, Mathieu and Schabanel: a logarithmic factor in expectation, on any "
                 "distances"},
      Solve);
}

}  // namespace relocus::papers::interval_rounding
