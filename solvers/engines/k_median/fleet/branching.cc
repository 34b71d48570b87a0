#include "solvers/engines/k_median/fleet/branching.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/math/safe_sum.h"

namespace relocus::k_median {
namespace {

int64_t Total(const std::vector<int>& counts) {
  return std::accumulate(counts.begin(), counts.end(), int64_t{0});
}

bool LeavesChoice(const Network& network, const Limits& limits, int t) {
  const int count = network.layers()[t].count;
  return Total(limits.low[t]) < count && Total(limits.high[t]) > count;
}

}  // namespace

double FixByReducedCost(const Pricing& pricing, double cutoff, Limits& limits) {
  double least = kInfinity;
  for (int t = 0; t < pricing.layers.size(); ++t) {
    const LayerPricing& layer = pricing.layers[t];
    for (int i = 0; i < limits.low[t].size(); ++i) {
      if (limits.low[t][i] > 0 || limits.high[t][i] == 0) continue;
      const double reduced_cost = layer.reduced_cost(i);
      const auto raised_by = [&](double change) {
        return (SafeSum(layer.bound, 0) + SafeSum(change, 3, layer.potentials(i))).Lower();
      };
      const double if_open = raised_by(reduced_cost - layer.last_taken);
      const double if_closed = raised_by(layer.first_left - reduced_cost);
      if (reduced_cost > layer.last_taken && if_open >= cutoff) {
        limits.high[t][i] = 0;
        least = std::min(least, if_open);
      } else if (reduced_cost < layer.first_left && if_closed >= cutoff) {
        limits.low[t][i] = 1;
        least = std::min(least, if_closed);
      }
    }
  }
  return least;
}

std::optional<Branching> ChooseBranching(const Network& network, const Limits& limits,
                                         const Relaxation& relaxation, const Pricing& pricing) {
  std::optional<Branching> best;
  double best_score = -1;
  const auto consider = [&](int t, int site, double open) {
    const int low = limits.low[t][site];
    const int high = limits.high[t][site];
    if (low == high) return;
    const int count = std::clamp(static_cast<int>(open - 1e-3), low, high - 1);
    const double part = std::clamp(open - count, 0.0, 1.0);
    // Of whole values, an open site settles more than a closed one.
    const double score = (part * (1 - part) + 1e-4 * part) *
                         (std::abs(pricing.layers[t].savings[site]) + relaxation.least_scale);
    if (score <= best_score) return;
    best_score = score;
    best = {t, site, count};
  };
  for (int t = 0; t < network.layer_count(); ++t) {
    if (!LeavesChoice(network, limits, t)) continue;
    for (const CoreSite& core : relaxation.layers[t].sites) consider(t, core.site, core.open);
    for (int i = 0; i < limits.low[t].size() && !best; ++i) consider(t, i, 0);
  }
  return best;
}

std::optional<Plan> ForcedPlan(const Network& network, const Limits& limits) {
  Plan plan(network.layer_count());
  for (int t = 0; t < plan.size(); ++t) {
    const int count = network.layers()[t].count;
    const std::vector<int>& counts = Total(limits.low[t]) == count ? limits.low[t] : limits.high[t];
    if (Total(counts) != count) return std::nullopt;
    for (int i = 0; i < counts.size(); ++i) plan[t].insert(plan[t].end(), counts[i], i);
    plan[t].resize(network.k(), kNone);
  }
  return plan;
}

}  // namespace relocus::k_median
