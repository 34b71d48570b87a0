#include "solvers/engines/covering/coverage/model.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/engines/covering/tally.h"

namespace relocus::covering {
namespace {

using k_median::kLanes;

constexpr int kChunkGroups = 64 * kLanes;
constexpr double kFirstPrimalWeight = 0.1;
// As a share of the plan's cost for each group.
constexpr double kLeastScale = 0.3;

}  // namespace

Model::Model(const Instance& instance, const Distances& distances, std::span<const StepReach> steps,
             std::span<const double> busy, Stop& stop)
    : FleetProgram(instance, distances, /*free_moves=*/false, stop), groups_(layer_count()) {
  double dearest = 0;
  bool integral = true;
  int blocks = 0;
  for (int t = 0; t < layer_count(); ++t) {
    stop.Check();
    k_median::Layer& layer = layers_[t];
    Groups& groups = groups_[t];
    if (layer.step < 0) {
      for (int f = 0; f < k(); ++f) origins_.AddSite({});
      groups = {&origins_, {}, 0, Powers(0, k()), Marginals(0, k() + 1)};
      continue;
    }
    const StepReach& step = steps[layer.step];
    const double own = busy[layer.step];
    groups = {&step.reach, step.demands, own, Powers(own, layer.count),
              Marginals(own, layer.count + 1)};
    const std::vector<double> powers = Powers(own, layer.existing.size());
    const std::vector<int> counts = step.reach.Count(layer.existing);
    for (int g = 0; g < counts.size(); ++g) dearest += groups.weights[g] *= powers[counts[g]];
    unavoidable_ += step.demand_beyond;
    roundings_ += step.client_count + powers.size() + layer.count;
    integral = integral && own == 0 && step.whole;

    layer.stacks = own > 0;
    layer.blocks = {blocks, blocks + static_cast<int>(counts.size() + kLanes - 1) / kLanes};
    blocks = layer.blocks.end;
    layer.chunks.begin = chunks_.size();
    for (int first = 0; first < counts.size(); first += kChunkGroups)
      chunks_.push_back({t, {first, std::min<int>(first + kChunkGroups, counts.size())}});
    layer.chunks.end = chunks_.size();
    group_count_ += counts.size();
  }
  SetScale(dearest, integral);
  for (Groups& groups : groups_) {
    for (double& weight : groups.weights) weight *= scale();
  }
}

RoutedPlan Model::Cost(Plan plan, Team& team) const {
  RoutedPlan routed = Route(*this, std::move(plan), team);
  std::vector<double> costs(layer_count());
  team.ForEach(layer_count(), [&](int t, int /*member*/) {
    const Groups& groups = groups_[t];
    const std::vector<int> counts = groups.reach->Count(routed.plan[t]);
    double sum = 0;
    for (int g = 0; g < counts.size(); ++g) sum += groups.weights[g] * groups.misses[counts[g]];
    costs[t] = sum;
  });
  routed.cost = std::accumulate(costs.begin(), costs.end(), routed.cost);
  return routed;
}

// At the optimum a multiplier lies between what the group's last facility saves, and what one more
// would.
Relaxation Model::StartRelaxation(const RoutedPlan& plan) const {
  Relaxation relaxation = OpenSitesOf(*this, plan);
  relaxation.primal_weight = kFirstPrimalWeight;
  for (int t = 0; t < layer_count(); ++t) {
    const Groups& groups = groups_[t];
    const std::vector<int> counts = groups.reach->Count(plan.plan[t]);
    for (int g = 0; g < counts.size(); ++g) {
      const double mean =
          (groups.marginals[std::max(counts[g] - 1, 0)] + groups.marginals[counts[g]]) / 2;
      Multiplier(relaxation, t, g) = std::min(groups.weights[g] * mean, plan.cost);
    }
  }
  relaxation.least_scale = std::max(kLeastScale * plan.cost / std::max(group_count_, 1), 1e-30);
  return relaxation;
}

SafeSum Model::PriceLayer(int t, std::span<const int> allowed, const Relaxation& relaxation,
                          k_median::LayerPricing& pricing) const {
  const Groups& groups = groups_[t];
  const std::span<const double> marginals = std::span(groups.marginals).first(layers_[t].count);
  std::vector<double> multipliers(groups.weights.size());
  double total = 0;
  for (int g = 0; g < multipliers.size(); ++g) {
    const double weight = groups.weights[g];
    const double multiplier = multipliers[g] =
        std::min<double>(Multiplier(relaxation, t, g), weight * groups.marginals[0]);
    const int asked = std::ranges::partition_point(
                          marginals, [&](double part) { return weight * part > multiplier; }) -
                      marginals.begin();
    total += weight * groups.misses[asked] + multiplier * asked;
  }
  const std::vector<double> savings = groups.reach->SumAbove(multipliers);
  for (const int site : allowed) {
    pricing.savings[site] = savings[site];
    const std::span<const Run> runs = groups.reach->RunsOf(site);
    if (!runs.empty())
      pricing.homes[site] = layers_[t].blocks.begin + runs[runs.size() / 2].begin / kLanes;
  }
  if (layers_[t].stacks) {
    for (int g = 0; g < multipliers.size(); ++g)
      multipliers[g] = std::min(multipliers[g], groups.weights[g] * groups.marginals[1]);
    const std::vector<double> further = groups.reach->SumAbove(multipliers);
    for (const int site : allowed) pricing.further[site] = std::min(further[site], savings[site]);
  }
  // A power takes a rounding for each facility, and so the best count may be missed by as much.
  return {total, multipliers.size() + 4.0 * (marginals.size() + 2)};
}

SafeSum Model::PriceClients(const SiteLists& allowed, const Relaxation& relaxation, Team& team,
                            std::vector<k_median::LayerPricing>& layers) const {
  std::vector<SafeSum> totals(layer_count());
  team.ForEach(layer_count(), [&](int t, int /*member*/) {
    totals[t] = PriceLayer(t, allowed[t], relaxation, layers[t]);
  });
  return std::accumulate(totals.begin(), totals.end(), SafeSum());
}

}  // namespace relocus::covering
