#include "solvers/engines/min_load/annealing.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/base/uniform.h"
#include "solvers/engines/min_load/transfers.h"

namespace relocus::min_load {
namespace {

constexpr int kNearSites = 10;
constexpr int kMostRounds = 40;
// The search cools over this many tries per facility, and then starts again from the best layout.
constexpr int kCycle = 40;
// The first temperature, as a part of one facility's share of the level.
constexpr double kHeat = 0.06;
// With loads this far above their levels, lots are too coarse to judge a layout by its level.
constexpr double kCoarse = 1.02;
constexpr int kMostFailures = 3;
// The sites have settled once they stand still this long.
constexpr int kStillRounds = 2;
constexpr int kMovesPerFacility = 500;

}  // namespace

Annealing::Annealing(const Lots& lots, const std::vector<int>& sites, uint64_t seed, Stop& stop)
    : lots_(lots),
      stop_(stop),
      random_(seed),
      balancer_(lots, stop),
      near_(lots.size()),
      homes_(lots.site_count(), -1),
      centred_(lots.site_count()) {
  std::vector<double> shares(lots.site_count(), 1e-9);
  for (const int site : sites) shares[site] = 1;
  Round(shares);
}

const std::vector<int>& Annealing::SitesNear(int lot) {
  std::vector<int>& near = near_[lot];
  if (!near.empty()) return near;
  std::vector<std::pair<double, int>> sites;
  sites.reserve(lots_.sparse() ? 0 : lots_.site_count());
  lots_.ForEachSite(lot, [&](int site, double cost) { sites.emplace_back(cost, site); });
  near.resize(std::min<size_t>(kNearSites, sites.size()));
  std::partial_sort(sites.begin(), sites.begin() + near.size(), sites.end());
  for (size_t i = 0; i < near.size(); ++i) near[i] = sites[i].second;
  work_ += 15 * sites.size();
  return near;
}

bool Annealing::Recentre(Layout& layout) {
  const int k = layout.sites.size();
  std::vector<int> starts(k + 2);
  const std::vector<int>& owners = balancer_.owners();
  for (const int owner : owners) ++starts[owner + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> members(owners.size());
  for (int lot = 0; lot < owners.size(); ++lot) members[starts[owners[lot] + 1]++] = lot;
  work_ += 5 * owners.size();
  std::vector<bool> open(lots_.site_count());
  for (const int site : layout.sites) open[site] = true;
  bool moved = false;
  for (int f = 0; f < k; ++f) {
    const std::span<const int> own(members.begin() + starts[f], members.begin() + starts[f + 1]);
    int& site = layout.sites[f];
    const uint64_t hash = std::accumulate(
        own.begin(), own.end(), uint64_t{1},
        [](uint64_t sum, uint64_t lot) { return sum + (lot + 7) * (lot + 0x9E3779B9); });
    if (own.empty() || centred_[site] == hash) continue;
    stop_.Check();
    const auto load_at = [&](int other) {
      double load = 0;
      work_ += 2 * own.size() + 10;
      if (!lots_.sparse()) {
        const auto costs = lots_.costs(other);
        for (const int lot : own) load += lots_.units(lot) * std::min(costs[lot], lots_.ceiling());
        return load;
      }
      size_t reached = 0;
      lots_.ForEachLot(other, [&](int lot, double cost) {
        if (owners[lot] != f) return;
        load += lots_.units(lot) * cost;
        ++reached;
      });
      return load + (own.size() - reached) * lots_.ceiling();
    };
    const auto nearness = [&](int lot) {
      return lots_.demand(lot) > 0 ? lots_.cost(site, lot) / lots_.demand(lot) : kInfinity;
    };
    if (homes_[site] < 0) homes_[site] = *std::ranges::min_element(own, {}, nearness);
    std::pair<double, int> best = {load_at(site), site};
    for (const int other : SitesNear(homes_[site])) {
      if (open[other]) continue;
      if (const double load = load_at(other); load < best.first) best = {load, other};
    }
    if (best.second == site) centred_[site] = hash;
    moved = moved || best.second != site;
    open[site] = false;
    open[site = best.second] = true;
  }
  return moved;
}

// Gives up where the estimate cannot get below the limit.
void Annealing::Settle(Layout& layout, double limit, bool recentre) {
  Layout best;
  double most = 0.5;
  for (int round = 0, still = 0, failures = 0; round < kMostRounds && failures < kMostFailures;
       ++round) {
    balancer_.Measure(layout);
    if (layout.estimate() > best.estimate() * (1 - 1e-4)) {
      failures += still > 0 ? 1 : 0;
      most *= still > 0 ? 0.5 : 1;
    }
    if (round == 0 || layout.estimate() < best.estimate()) best = layout;
    still = recentre && still < kStillRounds && Recentre(layout) ? 0 : still + 1;
    if (still >= kStillRounds && (layout.level > limit || layout.peak < layout.level * 1.0005))
      break;
    balancer_.Reweigh(layout, most);
  }
  layout = std::move(best);
}

void Annealing::Disturb(Layout& layout) {
  const auto cost_at = [&](int f, int lot) { return lots_.cost(layout.sites[f], lot); };
  for (int changes = random_() % 4 == 0 ? 2 : 1; changes > 0; --changes) {
    const int f = random_() % layout.sites.size();
    int lot = random_() % lots_.size();
    const bool local = random_() % 2 == 0;
    // A lot near the facility, or a dear one anywhere.
    const auto dearness = [&](int other) {
      double least = kInfinity;
      for (int g = 0; g < layout.sites.size(); ++g)
        least = std::min(least, layout.weights[g] * cost_at(g, other));
      return least * lots_.units(other);
    };
    for (int draws = local ? 2 * layout.sites.size() : 1 << random_() % 6; draws > 1; --draws) {
      const int other = random_() % lots_.size();
      if (local ? cost_at(f, other) * lots_.demand(lot) < cost_at(f, lot) * lots_.demand(other)
                : dearness(other) > dearness(lot))
        lot = other;
    }
    const std::vector<int>& near = SitesNear(lot);
    const int site = random_() % 16 == 0 ? random_() % lots_.site_count()
                                         : near[near.size() * std::pow(Uniform(random_), 3)];
    if (std::ranges::count(layout.sites, site) > 0) continue;
    if (!local) {
      const auto pull = [&](int g) { return layout.weights[g] * cost_at(g, lot); };
      int owner = 0;
      for (int g = 1; g < layout.sites.size(); ++g) owner = pull(g) < pull(owner) ? g : owner;
      layout.weights[f] = layout.weights[owner];
    }
    layout.sites[f] = site;
  }
}

double Annealing::Assign(const Layout& layout, int64_t moves) {
  Allotment allotment = Allot(lots_, layout, moves, random_, stop_);
  const int64_t work =
      150 * moves + lots_.size() * (300 + (lots_.sparse() ? 0 : 8 * layout.sites.size()));
  work_ += work;
  assigning_ += work;
  const double load = allotment.load;
  if (load < best_.load) {
    best_ = std::move(allotment);
    best_layout_ = layout;
  }
  return load;
}

void Annealing::Try(Layout layout, double limit) {
  const bool coarse = best_.load > kCoarse * lowest_.estimate() && tries_ > 20 * lots_.k();
  Settle(layout, limit, /*recentre=*/!coarse || random_() % 2 == 0);
  if (layout.estimate() > limit) return;
  const bool record = layout.estimate() < lowest_.estimate() * (1 - 1e-4);
  if (layout.estimate() < lowest_.estimate()) lowest_ = layout;
  double score = layout.estimate();
  if (coarse || (layout.level < best_.load &&
                 (assigning_ < Work() / 8 || (record && assigning_ < Work() / 3) ||
                  best_.load == kInfinity))) {
    const double load = Assign(layout, (coarse ? 30 : kMovesPerFacility) * lots_.k());
    // The level breaks ties.
    if (coarse) score = std::min(load, lots_.ceiling()) * 0.9 + layout.estimate() * 0.1;
  }
  if (score > limit) return;
  current_ = std::move(layout);
  score_ = score;
}

void Annealing::Round(const std::vector<double>& shares) {
  std::vector<std::pair<double, int>> ranked(shares.size());
  for (int site = 0; site < shares.size(); ++site)
    ranked[site] = {-shares[site] * (0.5 + Uniform(random_)), site};
  std::ranges::partial_sort(ranked, ranked.begin() + lots_.k());
  Layout layout = {std::vector<int>(lots_.k()), std::vector<double>(lots_.k(), 1)};
  for (int f = 0; f < lots_.k(); ++f) layout.sites[f] = ranked[f].second;
  Try(std::move(layout), score_);
}

void Annealing::Run(int64_t work) {
  const int64_t cycle = kCycle * lots_.k();
  for (const int64_t end = Work() + work; Work() < end;) {
    const double left = 1 - 1.0 * (++tries_ % cycle) / cycle;
    if (left == 1 && best_.load < kInfinity) {
      // Longer runs get longer looks at the best layouts.
      const int64_t moves = std::min<int64_t>(Work() / (3000 + 300 * tries_ / cycle), 4'000'000);
      Assign(tries_ / cycle % 2 == 0 ? Layout(best_layout_) : lowest_, moves);
      score_ = kInfinity;
      Try(best_layout_, kInfinity);
    }
    Layout layout = current_;
    Disturb(layout);
    Try(std::move(layout), score_ * (1 + kHeat / lots_.k() * left * Exponential(1, random_)));
    work_ += 2000;
  }
}

std::vector<double> Annealing::Multipliers() {
  std::vector<double> multipliers(lots_.size(), lots_.ceiling());
  for (int f = 0; f < lowest_.sites.size(); ++f) {
    lots_.ForEachLot(lowest_.sites[f], [&](int lot, double cost) {
      multipliers[lot] = std::min(multipliers[lot], lowest_.weights[f] * cost);
    });
  }
  return multipliers;
}

}  // namespace relocus::min_load
