#include "solvers/k_median/live_set.h"

#include <algorithm>
#include <array>
#include <utility>

#include "solvers/k_median/tune.h"
namespace relocus::k_median {
namespace {

// The moves that each live site keeps in each direction, apart from those in use.
constexpr int kMovesPerSite = 3;

// The closed sites of least margin. Those crowd into the worst spot, so each stretch of blocks
// gets only a share of the places.
std::vector<int> Nominate(const Model& model, int t, const std::vector<int>& high,
                          const LayerPricing& pricing, const LiveLayer& live) {
  std::vector<bool> open(high.size());
  int open_count = 0;
  for (const LiveSite& site : live.sites) open_count += (open[site.site] = site.open > 0) ? 1 : 0;
  std::vector<std::pair<double, int>> closed;
  for (int i = 0; i < high.size(); ++i) {
    if (high[i] > 0 && !open[i]) closed.emplace_back(pricing.margin(i), i);
  }
  std::ranges::sort(closed);

  const int64_t places = TUNE(EA, 8) + TUNE(EK, 0.5) * model.k() + TUNE(EO, 0.25) * open_count;
  const Range blocks = model.layers()[t].blocks;
  const int64_t stretches = std::clamp<int64_t>(blocks.size(), 1, TUNE(GR, 4) * places);
  std::vector<int> room(stretches, (TUNE(GQ, 4) * places + stretches - 1) / stretches);
  std::vector<int> nominees;
  for (const auto& [margin, site] : closed) {
    if (nominees.size() == places) break;
    const int home = pricing.homes[site];
    if (home < 0 || room[(home - blocks.begin) * stretches / blocks.size()]-- > 0)
      nominees.push_back(site);
  }
  return nominees;
}

std::vector<LiveSite> ChooseSites(const Model& model, int t, const Limits& limits,
                                  const LayerPricing& pricing, const LiveLayer& live) {
  std::vector<int> idle(limits.high[t].size(), INT32_MAX);
  for (const LiveSite& site : live.sites) idle[site.site] = site.open > 0 ? 0 : site.idle + 1;
  for (const int site : Nominate(model, t, limits.high[t], pricing, live)) idle[site] = 0;
  std::vector<LiveSite> sites;
  auto old = live.sites.begin();
  for (int i = 0; i < idle.size(); ++i) {
    while (old != live.sites.end() && old->site < i) ++old;
    if (old != live.sites.end() && old->site == i && old->open > 0) {
      sites.push_back(*old);
      sites.back().idle = 0;
    } else if (limits.low[t][i] > 0 || (limits.high[t][i] > 0 && idle[i] <= TUNE(IDLE, 2))) {
      // The site and its moves share its slack, so that none of them starts out on the edge.
      const double share = std::max(pricing.margin(i) - live.threshold, 0.0) / 3;
      sites.push_back({i, limits.low[t][i] > 0 ? 0 : idle[i], 0, pricing.in[i] - share,
                       pricing.out[i] - share});
    }
  }
  return sites;
}

// The few least of a stream of values.
class Least {
 public:
  Least() { values_.fill(kInfinity); }

  void Offer(double value, int index) {
    if (value >= values_.back()) return;
    int place = kMovesPerSite - 1;
    for (; place > 0 && value < values_[place - 1]; --place) {
      values_[place] = values_[place - 1];
      indices_[place] = indices_[place - 1];
    }
    values_[place] = value;
    indices_[place] = index;
  }

  // With fewer offers than places, index 0 fills up.
  const std::array<int, kMovesPerSite>& indices() const { return indices_; }

 private:
  std::array<double, kMovesPerSite> values_;
  std::array<int, kMovesPerSite> indices_{};
};

int Find(const std::vector<LiveSite>& sites, int site) {
  const auto found = std::ranges::lower_bound(sites, site, {}, &LiveSite::site);
  return found != sites.end() && found->site == site ? found - sites.begin() : -1;
}

std::vector<LiveMove> ChooseMoves(const Model& model, int t, const Relaxation& old,
                                  const std::vector<LiveSite>& from,
                                  const std::vector<LiveSite>& to) {
  std::vector<LiveMove> moves;
  for (const LiveMove& move : old.layers[t].moves) {
    if (move.flow <= 0) continue;
    const int a = Find(from, old.layers[t].sites[move.from].site);
    const int b = Find(to, old.layers[t + 1].sites[move.to].site);
    if (a >= 0 && b >= 0) moves.push_back({a, b, 0, move.flow});
  }
  const MoveTable& table = *model.layers()[t].to_next;
  std::vector<Least> arriving(to.size());
  for (int a = 0; a < from.size(); ++a) {
    if (a % 256 == 255) model.stop().Check();
    const float* costs = table.Row(from[a].site);
    Least leaving;
    for (int b = 0; b < to.size(); ++b) {
      const double slack = costs[to[b].site] - from[a].out - to[b].in;
      leaving.Offer(slack, b);
      arriving[b].Offer(slack, a);
    }
    for (const int b : leaving.indices()) moves.push_back({a, b});
  }
  for (int b = 0; b < to.size(); ++b) {
    for (const int a : arriving[b].indices()) moves.push_back({a, b});
  }
  const auto ends = [](const LiveMove& move) { return std::pair(move.from, move.to); };
  std::ranges::stable_sort(moves, {}, ends);
  moves.erase(std::ranges::unique(moves, {}, ends).begin(), moves.end());
  for (LiveMove& move : moves) move.cost = table.Cost(from[move.from].site, to[move.to].site);
  return moves;
}

}  // namespace

void RefreshLiveSet(const Model& model, const Limits& limits, const Pricing& pricing, Team& team,
                    Relaxation& relaxation) {
  std::vector<LiveLayer> layers(model.layer_count());
  team.ForEach(layers.size(), [&](int t, int /*member*/) {
    layers[t].sites = ChooseSites(model, t, limits, pricing.layers[t], relaxation.layers[t]);
    layers[t].threshold = relaxation.layers[t].threshold;
  });
  team.ForEach(model.linked() ? layers.size() - 1 : 0, [&](int t, int /*member*/) {
    layers[t].moves = ChooseMoves(model, t, relaxation, layers[t].sites, layers[t + 1].sites);
  });
  relaxation.layers = std::move(layers);
}

}  // namespace relocus::k_median
