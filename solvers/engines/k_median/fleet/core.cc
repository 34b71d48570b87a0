#include "solvers/engines/k_median/fleet/core.h"

#include <algorithm>
#include <utility>

namespace relocus::k_median {
namespace {

// How many sites of a layer enter the core in a round.
constexpr double kLeastPlaces = 8;
constexpr double kPlacesPerFacility = 0.5;
constexpr double kPlacesPerOpenSite = 0.1;
constexpr int kStretchesPerPlace = 6;
// How many times its even share of the places a stretch of blocks may get.
constexpr double kQuota = 2.5;
constexpr double kSpanPerStay = 1.5;
// Where layers form spans: the places of a span, and those of each of its layers.
constexpr double kSpanShare = 0.7;
constexpr double kLayerShare = 0.5;
constexpr int kMostIdleRounds = 1;

// The closed sites at which a facility would cost least if it stayed through the layers `span`.
// Those crowd into the worst spot, so each stretch of blocks gets only a share of the places.
std::vector<int> Nominate(const Network& network, Range span, double share, const Limits& limits,
                          const Pricing& pricing, const Relaxation& relaxation) {
  const int t = (span.begin + span.end) / 2;
  const std::vector<int>& high = limits.high[t];
  std::vector<double> reduced_costs(high.size());
  std::vector<int> open_layers(high.size());
  int open_count = 0;
  for (int u = span.begin; u < span.end; ++u) {
    for (int i = 0; i < high.size(); ++i)
      reduced_costs[i] += limits.high[u][i] > 0 ? pricing.layers[u].reduced_cost(i) : kInfinity;
    for (const CoreSite& site : relaxation.layers[u].sites) {
      if (site.open <= 0) continue;
      ++open_layers[site.site];
      ++open_count;
    }
  }
  std::vector<std::pair<double, int>> closed;
  for (int i = 0; i < high.size(); ++i) {
    if (reduced_costs[i] < kInfinity && open_layers[i] < span.size())
      closed.emplace_back(reduced_costs[i], i);
  }
  std::ranges::sort(closed);

  const int64_t places = share * (kLeastPlaces + kPlacesPerFacility * network.layers()[t].count +
                                  kPlacesPerOpenSite * open_count / span.size());
  const Range blocks = network.layers()[t].blocks;
  const int64_t stretches = std::clamp<int64_t>(blocks.size(), 1, kStretchesPerPlace * places);
  std::vector<int> room(stretches, (kQuota * places + stretches - 1) / stretches);
  std::vector<int> nominees;
  for (const auto& [reduced_cost, site] : closed) {
    if (nominees.size() == places) break;
    const int home = pricing.layers[t].homes[site];
    if (home < 0 || room[(home - blocks.begin) * stretches / blocks.size()]-- > 0) {
      nominees.push_back(site);
    }
  }
  return nominees;
}

bool SameSites(const Network& network, int t, int u) {
  return network.layers()[t].sites.data() == network.layers()[u].sites.data();
}

// Where facilities stay for long, a site is of no use in one layer unless it is in the core in the
// next ones too. This cuts the layers into spans about as long as a stay.
std::vector<Range> FindStays(const Network& network, const Relaxation& relaxation) {
  double stays = network.k();
  for (const CoreLayer& layer : relaxation.layers) {
    for (const CoreMove& move : layer.moves) stays += move.cost > 0 ? move.flow : 0;
  }
  const int length =
      network.linked() ? kSpanPerStay * network.k() * network.layer_count() / stays : 1;
  std::vector<Range> spans;
  for (int t = 0; t < network.layer_count(); ++t) {
    if (t == 0 || spans.back().size() >= length || !SameSites(network, t - 1, t))
      spans.push_back({t, t});
    ++spans.back().end;
  }
  return spans;
}

std::vector<CoreSite> ChooseSites(int t, const std::vector<int>& nominees, const Limits& limits,
                                  const LayerPricing& pricing, const CoreLayer& core) {
  double dearest = core.moves.empty() ? kInfinity : 0;
  for (const CoreMove& move : core.moves) dearest = std::max(dearest, move.cost);
  std::vector<int> idle(limits.high[t].size(), INT32_MAX);
  for (const CoreSite& site : core.sites) idle[site.site] = site.open > 0 ? 0 : site.idle + 1;
  for (const int site : nominees) idle[site] = 0;
  std::vector<CoreSite> sites;
  auto old = core.sites.begin();
  for (int i = 0; i < idle.size(); ++i) {
    while (old != core.sites.end() && old->site < i) ++old;
    if (old != core.sites.end() && old->site == i && old->open > 0) {
      sites.push_back(*old);
      sites.back().idle = 0;
    } else if (limits.low[t][i] > 0 || (limits.high[t][i] > 0 && idle[i] <= kMostIdleRounds)) {
      // The site and its moves share its slack, so that none of them starts out on the edge.
      // Potentials step by the size of the moves, so they could not make up for much more than one
      // costs.
      const double share =
          std::clamp((pricing.reduced_cost(i) - core.count_dual) / 3, 0.0, dearest);
      sites.push_back({i, limits.low[t][i] > 0 ? 0 : idle[i], 0, pricing.in[i] - share,
                       pricing.out[i] - share});
    }
  }
  return sites;
}

// For each of `rows`, the `columns` that it has the least slack to.
std::vector<BestColumns> Tightest(const MoveTable& table, const std::vector<CoreSite>& rows,
                                  const std::vector<CoreSite>& columns, double CoreSite::*potential,
                                  double penalty) {
  std::vector<int> sites(rows.size());
  std::ranges::transform(rows, sites.begin(), &CoreSite::site);
  std::vector<ColumnValue> values(columns.size());
  for (size_t b = 0; b < values.size(); ++b)
    values[b] = {columns[b].site, -(columns[b].*potential)};
  return table.blocks().Cheapest(sites, values, penalty);
}

int Find(const std::vector<CoreSite>& sites, int site) {
  const auto found = std::ranges::lower_bound(sites, site, {}, &CoreSite::site);
  return found != sites.end() && found->site == site ? found - sites.begin() : -1;
}

std::vector<CoreMove> ChooseMoves(const Network& network, int t, const Relaxation& old,
                                  const std::vector<CoreSite>& from,
                                  const std::vector<CoreSite>& to) {
  std::vector<CoreMove> moves;
  if (from.empty() || to.empty()) return moves;
  for (const CoreMove& move : old.layers[t].moves) {
    if (move.flow <= 0) continue;
    const int a = Find(from, old.layers[t].sites[move.from].site);
    const int b = Find(to, old.layers[network.next(t)].sites[move.to].site);
    if (a >= 0 && b >= 0) moves.push_back({a, b, 0, move.flow});
  }
  const MoveTable& table = *network.layers()[t].to_next;
  const auto leaving = Tightest(table, from, to, &CoreSite::in, old.penalty);
  const auto arriving = Tightest(*network.layers()[network.next(t)].to_previous, to, from,
                                 &CoreSite::out, old.penalty);
  for (int a = 0; a < from.size(); ++a) {
    for (const int b : leaving[a]) moves.push_back({a, b});
    if (const int b = SameSites(network, t, network.next(t)) ? Find(to, from[a].site) : -1; b >= 0)
      moves.push_back({a, b});
  }
  for (int b = 0; b < to.size(); ++b) {
    for (const int a : arriving[b]) moves.push_back({a, b});
  }
  const auto ends = [](const CoreMove& move) { return std::pair(move.from, move.to); };
  std::ranges::stable_sort(moves, {}, ends);
  const auto same = [&](const CoreMove& a, const CoreMove& b) { return ends(a) == ends(b); };
  moves.erase(std::unique(moves.begin(), moves.end(), same), moves.end());
  for (CoreMove& move : moves) {
    const double cost = table.Cost(from[move.from].site, to[move.to].site);
    move.cost = std::min(cost, old.penalty);
    move.penalised = cost > old.penalty;
  }
  return moves;
}

}  // namespace

void RefreshCore(const Network& network, const Limits& limits, const Pricing& pricing, Team& team,
                 Relaxation& relaxation) {
  std::vector<CoreLayer> layers(network.layer_count());
  const std::vector<Range> stays = FindStays(network, relaxation);
  SiteLists nominees(layers.size());
  team.ForEach(stays.size(), [&](int s, int /*member*/) {
    if (stays[s].size() == 1) return;
    std::fill_n(&nominees[stays[s].begin], stays[s].size(),
                Nominate(network, stays[s], kSpanShare, limits, pricing, relaxation));
  });
  team.ForEach(layers.size(), [&](int t, int /*member*/) {
    const double share = nominees[t].empty() ? 1 : kLayerShare;
    for (const int site : Nominate(network, {t, t + 1}, share, limits, pricing, relaxation))
      nominees[t].push_back(site);

    layers[t].sites = ChooseSites(t, nominees[t], limits, pricing.layers[t], relaxation.layers[t]);
    layers[t].count_dual = relaxation.layers[t].count_dual;
  });
  team.ForEach(network.link_count(), [&](int t, int /*member*/) {
    layers[t].moves =
        ChooseMoves(network, t, relaxation, layers[t].sites, layers[network.next(t)].sites);
  });
  relaxation.layers = std::move(layers);
}

void StartCore(const Network& network, const Limits& limits, const Pricing& pricing, Team& team,
               Relaxation& relaxation) {
  for (int t = 0; t < network.layer_count(); ++t) {
    const double reduced_cost = pricing.layers[t].last_taken;
    relaxation.layers[t].count_dual = reduced_cost > -kInfinity ? reduced_cost : 0;
  }
  RefreshCore(network, limits, pricing, team, relaxation);
}

}  // namespace relocus::k_median
