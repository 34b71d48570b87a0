#include "solvers/engines/k_median/slices.h"

#include <algorithm>
#include <utility>

namespace relocus::k_median {

Instance StepsAlone(const Model& model, Range steps) {
  const Instance& whole = model.instance();
  const Fleet fleet = FleetOf(whole.problem).value();
  DynamicKMedian alone{
      .k = fleet.k,
      .existing_points = {fleet.existing_points.begin(), fleet.existing_points.end()}};
  if (steps.size() > 1) {
    alone.movement_weight = fleet.movement_weight(0);
    alone.max_move = fleet.max_move;
  }
  for (int t = steps.begin; t < steps.end; ++t) alone.on_duty.push_back(fleet.on_duty(t));
  if (const double cost = UnservedCost(whole.problem); cost < kInfinity) alone.unserved_cost = cost;
  return {
      {}, {whole.steps.begin() + steps.begin, whole.steps.begin() + steps.end}, std::move(alone)};
}

Costing CostingOf(const Model& model, Range steps, EndCosts end_costs) {
  const Costing& whole = model.costing();
  Costing costing{.end_costs = std::move(end_costs), .free_moves = whole.free_moves};
  for (int t = steps.begin; t < steps.end; ++t) {
    costing.shapes.push_back(whole.shapes[t]);
    if (!whole.factors.empty()) costing.factors.push_back(whole.factors[t]);
  }
  return costing;
}

SafeSum TakeOutLeast(std::vector<double>& site_costs, int facilities) {
  if (site_costs.empty()) return {};
  const double least = std::ranges::min(site_costs);
  for (double& cost : site_costs) cost -= least;
  return {facilities * least, 1};
}

}  // namespace relocus::k_median
