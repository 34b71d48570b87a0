#include "solvers/engines/k_median/fleet/dive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "solvers/engines/k_median/fleet/core.h"
#include "solvers/engines/k_median/fleet/pdhg.h"

namespace relocus::k_median {
namespace {

constexpr double kFirstPull = 0.0015;
// From here on, the dive ends once only this share of the fractional sites is left.
constexpr double kStrongPull = 0.05;
constexpr double kFewLeft = 0.1;
constexpr double kLastPull = 1;
constexpr double kPullGrowth = 1.5;
constexpr int kIterations = 40;
constexpr int kStagesPerPricing = 4;
// With less, the multipliers lag behind the sites that close.
constexpr double kLeastPrimalWeight = 0.15;
// The layers from one that is kept to the next, turn by turn.
constexpr std::array kWindows = {12, 24, 7};
constexpr int kRoundsToSettle = 2;

// False if the horizon is too short.
bool KeepSomeLayers(const Plan& best, int turn, Limits& limits) {
  const int window = std::min<int>(kWindows[turn % kWindows.size()], best.size() / 2);
  if (window < std::ranges::min(kWindows)) return false;
  for (size_t t = std::fmod(turn * std::numbers::phi, 1) * window; t < best.size(); t += window) {
    std::ranges::fill(limits.low[t], 0);
    for (const int site : Working(best[t])) ++limits.low[t][site];
    limits.high[t] = limits.low[t];
  }
  return true;
}

}  // namespace

int64_t CountFractional(const Relaxation& relaxation) {
  int64_t count = 0;
  for (const CoreLayer& layer : relaxation.layers) {
    count += std::ranges::count_if(
        layer.sites, [](const CoreSite& site) { return std::abs(site.open - 0.5) < 0.4; });
  }
  return count;
}

int Dive(const FleetProgram& model, Limits limits, const Plan& best, int turn, Team& team,
         Relaxation& relaxation) {
  int iterations = 0;
  const auto run = [&](double pull) {
    relaxation.primal_weight = std::max(relaxation.primal_weight, kLeastPrimalWeight);
    RunPdhg(model, limits, kIterations, team, relaxation, {pull, uint64_t{7919} * turn});
    iterations += kIterations;
  };
  const auto refresh = [&] {
    const Pricing pricing = PriceAll(model, limits, relaxation, team);
    if (pricing.bound < kInfinity) RefreshCore(model, limits, pricing, team, relaxation);
  };
  if (turn > 0 && model.linked() && KeepSomeLayers(best, turn, limits)) {
    for (int round = 0; round < kRoundsToSettle; ++round) {
      refresh();
      run(0);
    }
  }
  int stage = 0;
  const int64_t few = kFewLeft * CountFractional(relaxation);
  for (double pull = kFirstPull;
       pull < kLastPull && CountFractional(relaxation) > (pull < kStrongPull ? 0 : few);
       pull *= kPullGrowth) {
    run(pull);
    if (++stage % kStagesPerPricing == 0) refresh();
  }
  return iterations;
}

}  // namespace relocus::k_median
