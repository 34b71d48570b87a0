#include "solvers/papers/flow_rounding/guess.h"

#include <algorithm>
#include <cmath>

#include "solvers/engines/k_median/k_median.h"
#include "solvers/math/multisets.h"
#include "solvers/model/problem.h"

namespace relocus::papers::flow_rounding {
namespace {

// How many times `ratio` can be divided by 1 + kDelta and stay at least 1, up to `most`.
int Levels(double ratio, int most) {
  return ratio > 1 ? std::min<double>(std::floor(std::log(ratio) / std::log1p(kDelta)), most) : 0;
}

}  // namespace

Guess::Guess(const Instance& instance, const Distances& distances)
    : instance_(instance),
      distances_(distances),
      weights_(RankWeightsOf(instance.problem)),
      steps_(instance.steps.size()) {
  for (int t = 0; t < steps_.size() && !weights_.empty(); ++t) {
    const std::span<const double> weights = ValuesAt(weights_, t);
    steps_[t].top_weight = weights[0];
    const Step& step = instance.steps[t];
    if (weights[0] == weights.back() || step.clients.empty()) continue;
    double units = 0;
    for (size_t j = 0; j < step.clients.size(); ++j) units += step.demand(j);
    steps_[t].levels.resize(2 + Levels(std::max(units, 1.0) / kDelta, INT32_MAX));
  }
}

int Guess::StepGuess::Bucket(double distance) const {
  return Levels(longest / distance, levels.size() - 1);
}

void Guess::Fit(const Solution& plan) {
  for (int t = 0; t < steps_.size(); ++t) {
    StepGuess& guess = steps_[t];
    if (guess.levels.empty()) continue;
    const k_median::Profile profile(distances_, instance_.steps[t], plan.steps[t]);
    const std::vector<double> spread = profile.Spread(ValuesAt(weights_, t));
    guess.longest = profile.Threshold(1e-300);
    std::vector<double> demand(guess.levels.size());
    std::vector<double> weight(guess.levels.size());
    for (const auto& trip : profile.trips()) {
      demand[guess.Bucket(trip.distance)] += trip.demand;
      weight[guess.Bucket(trip.distance)] += trip.demand * spread[trip.client];
    }
    int level = 0;
    for (size_t b = 0; b < demand.size(); ++b) {
      if (demand[b] > 0)
        level =
            std::max(level, Levels(guess.top_weight * demand[b] / weight[b], demand.size() - 1));
      guess.levels[b] = level;
    }
  }
}

double Guess::DistanceAfter(int step, double distance) const {
  double next = kInfinity;
  for (const double length : WholeServiceTable(distances_, instance_.steps[step])) {
    if (length > distance) next = std::min(next, length);
  }
  return next;
}

bool Guess::Next() {
  for (int t = 0; t < steps_.size(); ++t) {
    std::vector<int>& levels = steps_[t].levels;
    if (levels.empty()) continue;
    if (NextMultiset(levels, levels.size())) return true;
    std::ranges::fill(levels, 0);
    if ((steps_[t].longest = DistanceAfter(t, steps_[t].longest)) < kInfinity) return true;
    steps_[t].longest = 0;
  }
  return false;
}

// The paper forbids distances above the longest. The top weight is all that its proof needs there,
// and keeps every linear program feasible.
double Guess::Cost(int step, double distance) const {
  const StepGuess& guess = steps_[step];
  if (guess.levels.empty() || distance > guess.longest) return guess.top_weight * distance;
  return guess.top_weight * std::pow(1 + kDelta, -guess.levels[guess.Bucket(distance)]) * distance;
}

bool Guess::exact() const {
  return std::ranges::all_of(steps_, [](const StepGuess& guess) { return guess.levels.empty(); });
}

}  // namespace relocus::papers::flow_rounding
