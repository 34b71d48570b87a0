#include "solvers/engines/k_median/multipliers.h"

#include <algorithm>

namespace relocus::k_median {
namespace {

constexpr double kFirstPrimalWeight = 0.1;
constexpr double kFirstPrimalWeightIfNear = 0.03;
// As a share of what a typical client pays.
constexpr double kLeastScale = 0.02;
// Where short distances cost little or nothing, a few clients need multipliers far above the
// typical.
constexpr double kLeastScaleIfBent = 0.5;
constexpr double kLeastScaleIfFlat = 30;
// So do those that are hard to reach, where each has few ways.
constexpr double kLeastScaleIfSparse = 0.5;
// A first multiplier is made of the client's cost in the sample plan, and of its neighbours'.
constexpr double kOwnCostShare = 0.5;
constexpr double kNeighbourCostShare = 0.8;

// Each client's weight times the mean, per weight, of the block's `values`.
Lanes NeighbourMeans(const Weighting& weighting, const Lanes& values) {
  double total = 0;
  double weight = 0;
  for (int lane = 0; lane < kLanes; ++lane) {
    if (weighting.weight[lane] > 0) total += values[lane];
    weight += weighting.weight[lane];
  }
  Lanes means;
  for (int lane = 0; lane < kLanes; ++lane) {
    means[lane] = weight > 0 ? total * (weighting.weight[lane] / weight) : 0;
  }
  return means;
}

}  // namespace

double LeastScale(const Model& model, double cost) {
  double share = model.has_gaps() && std::ranges::any_of(model.layers(), &Layer::sparse)
                     ? kLeastScaleIfSparse
                     : kLeastScale;
  for (int t = 0; t < model.instance().steps.size(); ++t) {
    if (model.shape(t).bent())
      share = std::max(share, model.shape(t).flat() ? kLeastScaleIfFlat : kLeastScaleIfBent);
  }
  return std::max(share * cost / (kLanes * std::max(model.block_count(), 1)), 1e-30);
}

Relaxation StartRelaxation(const Model& model, const CostedPlan& plan, const CostedPlan& sample) {
  Relaxation relaxation = OpenSitesOf(model, plan);
  relaxation.primal_weight = kFirstPrimalWeight;
  const double total = std::min({plan.cost, sample.cost, model.forbidden() / 64});
  const double typical = total / (kLanes * std::max(model.block_count(), 1));
  relaxation.least_scale = LeastScale(model, total);
  for (int b = 0; b < model.block_count(); ++b) {
    Lanes costs = sample.served[b].first;
    for (float& cost : costs.at) cost = model.Feasible(cost) ? cost : typical;
    const Lanes means = NeighbourMeans(model.weighting(b), costs);
    for (int lane = 0; lane < kLanes; ++lane) {
      relaxation.multipliers[b][lane] = std::min<float>(
          kOwnCostShare * costs[lane] + kNeighbourCostShare * means[lane], model.ceiling(b)[lane]);
    }
  }
  return relaxation;
}

// At the optimum a multiplier lies between the costs of the client's first and second facility.
Relaxation StartRelaxationNear(const Model& model, const CostedPlan& plan) {
  Relaxation relaxation = StartRelaxation(model, plan, plan);
  relaxation.primal_weight = kFirstPrimalWeightIfNear;
  for (int b = 0; b < model.block_count(); ++b) {
    const auto& [site, first, second] = plan.served[b];
    for (int lane = 0; lane < kLanes; ++lane) {
      float& multiplier = relaxation.multipliers[b][lane];
      if (!model.Feasible(second[lane])) continue;
      multiplier = std::min<float>(multiplier / 2 + first[lane] / 4 + second[lane] / 4,
                                   model.ceiling(b)[lane]);
    }
  }
  return relaxation;
}

void CapMultipliers(const Model& model, Relaxation& relaxation) {
  for (int b = 0; b < model.block_count(); ++b) {
    for (int lane = 0; lane < kLanes; ++lane) {
      relaxation.multipliers[b][lane] =
          std::min(relaxation.multipliers[b][lane], model.ceiling(b)[lane]);
    }
  }
}

Lanes MultiplierScales(const Model& model, const Relaxation& relaxation, int block) {
  const Lanes& multipliers = relaxation.multipliers[block];
  Lanes scales = NeighbourMeans(model.weighting(block), multipliers);
  for (int lane = 0; lane < kLanes; ++lane) {
    const float scale = (scales[lane] + multipliers[lane]) / 2 + relaxation.least_scale;
    scales[lane] = model.ceiling(block)[lane] > 0 ? scale : 0;
  }
  return scales;
}

}  // namespace relocus::k_median
