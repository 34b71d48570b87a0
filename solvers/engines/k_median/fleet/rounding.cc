#include "solvers/engines/k_median/fleet/rounding.h"

#include <algorithm>
#include <queue>
#include <random>
#include <utility>

#include "solvers/base/uniform.h"

namespace relocus::k_median {
namespace {

constexpr double kCandidatesPerFacility = 1.6;
constexpr int kExtraCandidates = 50;
// How much a site is preferred for the flow that reaches it from the sites just chosen.
constexpr double kFollowFlow = 0.6;
constexpr double kMostNoise = 0.5;
constexpr double kMostShaken = 0.5;  // A share of the facilities.
// The weight of how far a site is open, against how much it still saves, is this plus up to 1.
constexpr double kLeastTrust = 0.35;
// A site that is open by one part in this many gets full credit for its savings.
constexpr double kClearlyOpen = 6;

}  // namespace

std::vector<double> Wishes(const Relaxation& relaxation, int t, const std::vector<int>& before) {
  std::vector<double> wishes;
  for (const CoreSite& site : relaxation.layers[t].sites) wishes.push_back(site.open);
  if (t == 0) return wishes;
  const CoreLayer& last = relaxation.layers[t - 1];
  for (const CoreMove& move : last.moves) {
    const double open = std::max(last.sites[move.from].open, 0.05);
    wishes[move.to] += kFollowFlow * move.flow * (before[move.from] / open - 1);
  }
  return wishes;
}

SiteLists ChooseCandidates(const Network& network, const Relaxation& relaxation, const Plan& plan) {
  SiteLists sites = plan;
  for (int t = 0; t < sites.size(); ++t) {
    std::vector<CoreSite> core = relaxation.layers[t].sites;
    const size_t most = kCandidatesPerFacility * network.layers()[t].count + kExtraCandidates;
    if (network.linked() && core.size() > most) {
      std::ranges::stable_sort(
          core, {}, [](const CoreSite& site) { return std::pair(-site.open, site.idle); });
      core.resize(most);
    }
    for (const CoreSite& site : core) sites[t].push_back(site.site);
    sites[t] = Distinct(std::move(sites[t]));
  }
  return sites;
}

Plan RoundRelaxation(const CandidateSites& candidates, const Relaxation& relaxation,
                     absl::FunctionRef<std::unique_ptr<Gains>(int t)> empty, uint64_t seed) {
  const Network& network = candidates.network();
  std::mt19937_64 random(seed);
  const double noise = kMostNoise * Uniform(random);
  const double trust = kLeastTrust + Uniform(random);
  Plan plan(network.layer_count());
  std::vector<int> counts;
  for (int t = 0; t < plan.size(); ++t) {
    const std::vector<CoreSite>& core = relaxation.layers[t].sites;
    std::vector<double> wishes = Wishes(relaxation, t, counts);
    counts.assign(core.size(), 0);
    if (network.layers()[t].step < 0) {
      std::ranges::fill(counts, 1);
      plan[t] = candidates.sites(t);
      continue;
    }
    const std::unique_ptr<Gains> swaps = empty(t);
    const std::vector<double> savings = swaps->gains();
    const std::vector<int>& sites = candidates.sites(t);
    std::vector<int> positions;
    for (int i = 0; i < core.size(); ++i) {
      positions.push_back(PositionOf(sites, core[i].site));
      wishes[i] += noise * Uniform(random) * std::min(4 * core[i].open, 1.0);
    }
    const auto score = [&](int i) {
      const double saving = savings[positions[i]];
      const double left = counts[i] == 0 && saving > 0 ? swaps->gains()[positions[i]] / saving : 1;
      const double wish = wishes[i] - counts[i];
      return trust * wish + left * std::clamp(kClearlyOpen * (core[i].open - counts[i]), 0.0, 1.0);
    };
    // Scores only fall, so a stale one is an upper bound.
    std::priority_queue<std::pair<double, int>> queue;
    for (int i = 0; i < core.size(); ++i) {
      if (std::ranges::binary_search(sites, core[i].site)) queue.emplace(score(i), i);
    }
    while (plan[t].size() < network.layers()[t].count) {
      const auto [stale, i] = queue.top();
      queue.pop();
      if (score(i) >= stale) {
        if (plan[t].size() % 16 == 0) network.stop().Check();
        plan[t].push_back(core[i].site);
        swaps->Open(positions[i]);
        ++counts[i];
      }
      queue.emplace(score(i), i);
    }
    plan[t].resize(network.k(), kNone);
  }
  Team alone(1, network.stop());
  Rematch(network, plan, alone);
  return plan;
}

Plan Shake(const CandidateSites& candidates, Plan plan, uint64_t seed) {
  std::mt19937_64 random(seed);
  const double share = kMostShaken * Uniform(random);
  for (int t = 0; t < plan.size(); ++t) {
    const std::vector<int>& sites = candidates.sites(t);
    for (int& site : plan[t]) {
      if (site != kNone && Uniform(random) < share) site = sites[random() % sites.size()];
    }
  }
  return plan;
}

}  // namespace relocus::k_median
