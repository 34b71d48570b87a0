#include "solvers/engines/k_median/ordered/k_center.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "solvers/engines/k_median/fleet/network.h"
#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/math/safe_sum.h"

namespace relocus::k_median {
namespace {

// The cost per unit of the largest distance.
std::optional<double> RadiusWeight(const SolveContext& context, const std::vector<Ranks>& ranks) {
  const Instance& instance = context.instance;
  if (ranks.size() != 1 || ranks[0].base != 0 || ranks[0].tiers.size() != 1) return std::nullopt;
  const Step& step = instance.steps[0];
  if (MovesMatter(instance, FleetOf(instance.problem).value(), context.distances) ||
      !TraitsOf(context.distances, step).connected)
    return std::nullopt;
  // All the units that count must be those of the farthest client.
  const std::span<const double> weights = ValuesAt(RankWeightsOf(instance.problem), 0);
  const auto counted = std::ranges::find(weights, 0.0);
  if (counted == weights.end() ||
      counted - weights.begin() > (step.demands.empty() ? 1 : std::ranges::min(step.demands)))
    return std::nullopt;
  return std::accumulate(weights.begin(), counted, 0.0);
}

}  // namespace

bool SolveAsKCenter(const SolveContext& context, const std::vector<Ranks>& ranks) {
  const std::optional<double> weight = RadiusWeight(context, ranks);
  if (!weight) return false;
  const auto& median = std::get<DynamicKMedian>(context.instance.problem);
  if (Pick(median.on_duty, 0, median.k) == 0) return false;
  Instance instance{{},
                    context.instance.steps,
                    DynamicKSupplier{.k = median.k,
                                     .initial_points = median.initial_points,
                                     .existing_points = median.existing_points,
                                     .cyclic = median.cyclic,
                                     .on_duty = median.on_duty}};
  instance.steps[0].demands.clear();

  std::shared_ptr<const CheckedPlan> passed = context.incumbent.result().plan;
  const auto pass_bound = [&](const Result& result) {
    context.incumbent.OfferBound(
        SafeSum(*weight * result.lower_bound, median.rank_weights[0].size() + 2).Lower());
  };
  const auto pass = [&](const Result& result) {
    if (std::exchange(passed, result.plan) != result.plan)
      context.incumbent.PreferPlan(result.plan->solution);
    pass_bound(result);
  };
  // A little closer than asked, since the bound is rounded down on its way.
  const auto [relative, absolute] = context.incumbent.target();
  const TargetGap gap{relative * (1 - 1e-6), absolute / *weight * (1 - 1e-6)};
  Stop stop(context.stop, Clock::duration::zero());
  Incumbent own(instance, context.distances, stop, gap, pass);
  try {
    if (passed) own.OfferPlan(passed->solution);
    k_supplier::AutoSolver("dynamic_k_supplier")
        ->Solve({instance, context.distances, own, stop, context.seed, context.threads});
  } catch (const Interrupted&) {
    pass_bound(own.result());
    context.stop.Check();
  }
  return true;
}

}  // namespace relocus::k_median
