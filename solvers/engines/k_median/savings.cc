// What each site saves the clients at their multipliers, for pricing.
#include <algorithm>

#include "solvers/engines/k_median/model.h"

namespace relocus::k_median {
namespace {

// The savings are summed in about this many parts. The number is fixed, so that the sums do not
// depend on the number of threads.
constexpr int kShards = 16;

struct Shard {
  int layer = 0;
  Range chunks;
  std::vector<double> savings;  // By allowed site.
  std::vector<float> best;
  std::vector<int> homes;
};

}  // namespace

SafeSum Model::PriceClients(const SiteLists& allowed, const Relaxation& relaxation, Team& team,
                            std::vector<LayerPricing>& layers) const {
  std::vector<Shard> shards;
  std::vector<int> first_shard;
  for (int t = 0; t < layer_count(); ++t) {
    first_shard.push_back(shards.size());
    const Range all = layers_[t].chunks;
    const int count = std::min(all.size(), 1 + (kShards - 1) / layer_count());
    for (int s = 0; s < count; ++s) {
      shards.push_back(
          {t, {all.begin + all.size() * s / count, all.begin + all.size() * (s + 1) / count}});
    }
  }
  first_shard.push_back(shards.size());
  std::vector<ScanScratch> scratch(team.size());
  team.ForEach(shards.size(), [&](int s, int member) {
    Shard& shard = shards[s];
    const std::vector<int>& sites = allowed[shard.layer];
    shard.savings.resize(sites.size());
    shard.best.resize(sites.size());
    shard.homes.resize(sites.size(), -1);
    for (int c = shard.chunks.begin; c < shard.chunks.end; ++c) {
      stop().Check();
      ScanSavings(c, sites, relaxation.multipliers, scratch[member],
                  [&](int block, int i, double saving) {
                    shard.savings[i] += saving;
                    shard.homes[i] = saving > shard.best[i] ? block : shard.homes[i];
                    shard.best[i] = std::max<float>(shard.best[i], saving);
                  });
    }
  });
  team.ForEach(layer_count(), [&](int t, int /*member*/) {
    LayerPricing& layer = layers[t];
    for (size_t i = 0; i < allowed[t].size(); ++i) {
      float best = 0;
      for (int s = first_shard[t]; s < first_shard[t + 1]; ++s) {
        layer.savings[allowed[t][i]] += shards[s].savings[i];
        if (shards[s].best[i] <= best) continue;
        best = shards[s].best[i];
        layer.homes[allowed[t][i]] = shards[s].homes[i];
      }
    }
  });
  double total = 0;
  for (const Lanes& multipliers : relaxation.multipliers) {
    for (const float multiplier : multipliers.at) total += multiplier;
  }
  return {total, 1.0 * kLanes * block_count()};
}

}  // namespace relocus::k_median
