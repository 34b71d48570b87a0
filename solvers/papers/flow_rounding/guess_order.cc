#include "solvers/papers/flow_rounding/guess_order.h"

#include <algorithm>
#include <cmath>

#include "solvers/math/multisets.h"

namespace relocus::papers::flow_rounding {
namespace {

constexpr double kWidestRange = 0x1p40;  // For a bound of 0.
constexpr int kMostCuts = 1 << 30;

}  // namespace

GuessOrder::GuessOrder(const Instance& instance, double delta, double low, double high)
    : delta_(delta), low_(std::max(low, high / kWidestRange)), high_(high), budget_(high) {
  double demand = 1;
  for (int t = 0; t < instance.steps.size(); ++t) {
    const std::span<const double> weights = WeightsInUse(instance, t);
    const double total = instance.steps[t].total_demand();
    Tiers& tiers = steps_.emplace_back(Tiers{{weights[0]}});
    double cost = 0;
    for (size_t rank = 1; rank < weights.size(); ++rank) {
      cost += weights[rank - 1];
      const double weight = RoundedWeight(weights[rank], weights[0], total, delta);
      if (weight == tiers.weights.back()) continue;
      tiers.weights.push_back(weight);
      tiers.costs.push_back(cost);
    }
    tiers.places.resize(tiers.costs.size());
    demand += total;
  }
  // All demand together pays at most delta times the optimum for distances below the shortest.
  span_ = std::log(high_ / low_) + std::log(demand / delta);
}

template <typename Threshold>
Guess GuessOrder::Make(const Threshold& threshold) const {
  std::vector<std::vector<Guess::Band>> steps;
  for (const Tiers& tiers : steps_) {
    std::vector<Guess::Band>& bands = steps.emplace_back();
    for (size_t r = 0; r < tiers.weights.size(); ++r)
      bands.push_back({r < tiers.costs.size() ? threshold(tiers, r) : 0, tiers.weights[r]});
  }
  return Guess(std::move(steps));
}

std::optional<Guess> GuessOrder::Next() {
  if (const double budget = budget_; budget >= low_ && budget > 0) {
    budget_ /= 2;
    return Make([&](const Tiers& tiers, int r) { return budget / tiers.costs[r]; });
  }
  do {
    if (!Advance()) return std::nullopt;
  } while (OnTheCoarserGrid());
  return Make([&](const Tiers& tiers, int r) {
    return high_ / tiers.weights[0] * std::exp(-span_ * tiers.places[r] / cuts_);
  });
}

bool GuessOrder::Advance() {
  for (Tiers& tiers : steps_) {
    if (cuts_ > 0 && NextMultiset(tiers.places, cuts_ + 1)) return true;
    std::ranges::fill(tiers.places, 0);
  }
  if (cuts_ == kMostCuts || span_ <= cuts_ * std::log1p(delta_)) return false;
  cuts_ = std::max(2 * cuts_, 1);
  return true;
}

bool GuessOrder::OnTheCoarserGrid() const {
  return cuts_ > 1 && std::ranges::all_of(steps_, [](const Tiers& tiers) {
           return std::ranges::all_of(tiers.places, [](int place) { return place % 2 == 0; });
         });
}

}  // namespace relocus::papers::flow_rounding
