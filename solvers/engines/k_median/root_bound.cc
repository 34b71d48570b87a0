#include "solvers/engines/k_median/root_bound.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "solvers/engines/k_median/fleet/core.h"
#include "solvers/engines/k_median/fleet/pdhg.h"

namespace relocus::k_median {
namespace {

constexpr int kMostRounds = 30;
constexpr int kIterations = 60;
constexpr size_t kSampledPerFacility = 60;
constexpr int kLeastSampled = 500;

double Converge(const Model& model, const Limits& limits, double cutoff, double tolerance,
                Relaxation& relaxation, Team& team) {
  std::vector<double> bounds;
  for (int round = 0;; ++round) {
    const Pricing pricing = PriceAll(model, limits, relaxation, team);
    bounds.push_back(pricing.bound);
    const double best = model.ObjectiveBound(std::ranges::max(bounds));
    const auto change = [&](int back) {
      return std::abs(pricing.bound - bounds[round - back]) / model.scale();
    };
    const bool settled = round > 2 && change(1) < tolerance && change(2) < 2 * tolerance;
    if (best >= cutoff || round == kMostRounds || settled) return best;
    (round == 0 ? StartCore : RefreshCore)(model, limits, pricing, team, relaxation);
    RunPdhg(model, limits, kIterations, team, relaxation);
  }
}

}  // namespace

double RaiseBound(const Model& model, double cutoff, double tolerance, Relaxation& relaxation,
                  Team& team) {
  CapMultipliers(model, relaxation);
  return Converge(model, WidestLimits(model), cutoff, tolerance, relaxation, team);
}

bool ConvergeOnFewerSites(const Model& model, double tolerance, Relaxation& relaxation,
                          Team& team) {
  const size_t wanted = kLeastSampled + kSampledPerFacility * model.k();
  const auto crowded = [&](const Layer& layer) { return layer.sites.size() >= 4 * wanted; };
  if (std::ranges::none_of(model.layers(), crowded)) return false;
  Limits limits = WidestLimits(model);
  for (int t = 0; t < model.layer_count(); ++t) {
    if (!crowded(model.layers()[t])) continue;
    std::vector<int> high = limits.high[t];
    std::minstd_rand random;  // The same sites in every layer, so that facilities can stay.
    for (int& most : high) most = random() % high.size() < wanted ? most : 0;
    for (const CoreSite& core : relaxation.layers[t].sites)
      high[core.site] = limits.high[t][core.site];
    limits.high[t] = std::move(high);
  }
  Converge(model, limits, model.ObjectiveBound(model.forbidden() / 2), tolerance, relaxation, team);
  return true;
}

}  // namespace relocus::k_median
