#include "solvers/papers/flow_rounding/guess.h"

#include <algorithm>
#include <cmath>

#include "solvers/engines/k_median/k_median.h"
#include "solvers/model/problem.h"

namespace relocus::papers::flow_rounding {
namespace {

// The least of top / (1 + delta)^i that is at least `value`, which is above 0.
double RoundUp(double value, double top, double delta) {
  const double step = std::log1p(delta);
  return top * std::exp(-step * std::floor(std::log(top / std::min(value, top)) / step));
}

// The first bucket ends where the first whole unit of demand does, so an optimal plan pays for that
// distance at the top weight, however light its farthest clients are. The paper forbids longer
// ones. The top weight is all that its proof needs there, and keeps every program feasible.
std::vector<Guess::Band> FitStep(const k_median::Profile& profile, std::span<const double> weights,
                                 double total, double delta) {
  const double longest = profile.Threshold(1);
  const double shortest = longest * delta / total;
  std::vector<Guess::Band> bands = {{longest, weights[0]}};
  const std::vector<double> spread = profile.Spread(weights);
  double top = kInfinity;
  double demand = 0;
  double weight = 0;
  for (const auto& trip : profile.trips()) {
    if (trip.distance > longest || trip.demand == 0) continue;
    const double own =
        shortest > 0 ? RoundUp(std::max(trip.distance, shortest), longest, delta) : 0;
    if (own < top) {
      // Empty buckets have the weight of the one above.
      bands.back().threshold = top = own;
      bands.emplace_back();
      demand = weight = 0;
    }
    demand += trip.demand;
    weight += trip.demand * spread[trip.client];
    bands.back().weight =
        std::min(bands.end()[-2].weight, RoundedWeight(weight / demand, weights[0], total, delta));
  }
  return bands;
}

}  // namespace

std::span<const double> WeightsInUse(const Instance& instance, int step) {
  static constexpr double kEven[] = {1};
  const std::span<const double> weights = ValuesAt(RankWeightsOf(instance.problem), step);
  if (weights.empty()) return kEven;
  return weights.first(
      std::clamp<double>(std::ceil(instance.steps[step].total_demand()), 1, weights.size()));
}

bool HasPlainCosts(const Instance& instance) {
  for (int t = 0; t < instance.steps.size(); ++t) {
    if (const auto weights = WeightsInUse(instance, t); weights[0] != weights.back()) return false;
  }
  return true;
}

double RoundedWeight(double weight, double top, double demand, double delta) {
  return top > 0 ? top * RoundUp(std::max(weight / top, delta / std::max(demand, 1.0)), 1, delta)
                 : 0;
}

Guess::Guess(const Instance& instance) {
  for (int t = 0; t < instance.steps.size(); ++t)
    steps_.push_back({{0, WeightsInUse(instance, t)[0]}});
}

Guess Guess::Fit(const Instance& instance, const Distances& distances, const Solution& plan,
                 double delta) {
  Guess guess(instance);
  for (int t = 0; t < instance.steps.size(); ++t) {
    const Step& step = instance.steps[t];
    const std::span<const double> weights = WeightsInUse(instance, t);
    if (weights[0] != weights.back())
      guess.steps_[t] =
          FitStep({distances, step, plan.steps[t]}, weights, step.total_demand(), delta);
  }
  return guess;
}

double Guess::Cost(int step, double distance) const {
  const std::vector<Band>& bands = steps_[step];
  return distance * std::partition_point(bands.begin(), bands.end() - 1, [&](const Band& band) {
                      return distance <= band.threshold;
                    })->weight;
}

}  // namespace relocus::papers::flow_rounding
