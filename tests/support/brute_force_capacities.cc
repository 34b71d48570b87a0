#include "tests/support/brute_force_capacities.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

namespace relocus::test {
namespace {

// A facility, or the place of the unserved.
struct Bin {
  double least = 0;
  double most = kInfinity;
  std::vector<double> costs;  // Of the whole of each client.
};

// Bin after bin takes every subset of the clients that are left.
double Whole(const std::vector<double>& sizes, const std::vector<Bin>& bins) {
  const auto sums = [&](const std::vector<double>& values) {
    std::vector<double> all(size_t{1} << values.size());
    for (size_t set = 1; set < all.size(); ++set)
      all[set] = all[set & (set - 1)] + values[std::countr_zero(set)];
    return all;
  };
  const std::vector<double> held = sums(sizes);
  std::vector<double> best(held.size(), kInfinity);
  best[0] = 0;
  for (const Bin& bin : bins) {
    const std::vector<double> costs = sums(bin.costs);
    std::vector<double> next(best.size(), kInfinity);
    for (size_t taken = 0; taken < held.size(); ++taken) {
      if (held[taken] < bin.least || held[taken] > bin.most) continue;
      for (size_t set = taken; set < held.size(); set = (set + 1) | taken)
        next[set] = std::min(next[set], best[set ^ taken] + costs[taken]);
    }
    best = std::move(next);
  }
  return best.back();
}

// The transportation problem, by shortest augmenting paths. They fill the minimums first, and a
// path never takes from a bin more than it brings.
class Split {
  using Real = long double;

 public:
  Split(const std::vector<double>& sizes, const std::vector<Bin>& bins)
      : sizes_(sizes),
        bins_(bins),
        left_(sizes.begin(), sizes.end()),
        flows_(bins.size(), std::vector<Real>(sizes.size())) {}

  double Optimum() && {
    for (const Bin& bin : bins_) room_.push_back(bin.least);
    while (Augment()) {
    }
    for (size_t b = 0; b < bins_.size(); ++b) {
      if (room_[b] > 0 || bins_[b].most < bins_[b].least) return kInfinity;
      room_[b] = Real{bins_[b].most} - bins_[b].least;
    }
    while (Augment()) {
    }
    Real total = 0;
    for (size_t j = 0; j < sizes_.size(); ++j) {
      if (left_[j] > 0) return kInfinity;
      double nearest = kInfinity;
      for (size_t b = 0; b < bins_.size(); ++b) {
        nearest = std::min(nearest, bins_[b].costs[j]);
        if (flows_[b][j] > 0) total += flows_[b][j] * Rate(j, b);
      }
      if (sizes_[j] == 0) total += nearest;
    }
    return total;
  }

 private:
  // The client enters the bin, and leaves that of the hop before.
  struct Hop {
    size_t client;
    size_t bin;
  };
  struct Path {
    Real cost = kInfinity;
    std::vector<Hop> hops;
  };

  Real Rate(size_t j, size_t b) const { return Real{bins_[b].costs[j]} / sizes_[j]; }

  // By the bin at its end. None meets a bin or a client twice, so rounding cannot make a cycle.
  std::vector<Path> ShortestPaths() const {
    std::vector<Path> paths(bins_.size());
    bool changed = false;
    const auto extend = [&](const Path& path, size_t j, Real saved) {
      for (size_t b = 0; b < bins_.size(); ++b) {
        if (bins_[b].costs[j] == kInfinity) continue;
        const Real cost = path.cost + (Rate(j, b) - saved);
        const auto repeats = [&](const Hop& hop) { return hop.bin == b || hop.client == j; };
        if (cost >= paths[b].cost || std::ranges::any_of(path.hops, repeats)) continue;
        paths[b] = {cost, path.hops};
        paths[b].hops.push_back({j, b});
        changed = true;
      }
    };
    for (size_t j = 0; j < sizes_.size(); ++j) {
      if (left_[j] > 0) extend({0}, j, 0);
    }
    while (std::exchange(changed, false)) {
      for (size_t b = 0; b < bins_.size(); ++b) {
        for (size_t j = 0; j < sizes_.size() && !paths[b].hops.empty(); ++j) {
          if (flows_[b][j] > 0) extend(paths[b], j, Rate(j, b));
        }
      }
    }
    return paths;
  }

  bool Augment() {
    const std::vector<Path> paths = ShortestPaths();
    const Path* best = nullptr;
    for (size_t b = 0; b < bins_.size(); ++b) {
      if (room_[b] == 0 || paths[b].hops.empty()) continue;
      if (best == nullptr || paths[b].cost < best->cost) best = &paths[b];
    }
    if (best == nullptr) return false;
    const std::vector<Hop>& hops = best->hops;
    std::vector<Real*> sources = {&left_[hops[0].client], &room_[hops.back().bin]};
    for (size_t h = 1; h < hops.size(); ++h)
      sources.push_back(&flows_[hops[h - 1].bin][hops[h].client]);
    Real amount = *sources[0];
    for (const Real* source : sources) amount = std::min(amount, *source);
    for (Real* source : sources) *source -= amount;
    for (const auto& [client, bin] : hops) flows_[bin][client] += amount;
    return true;
  }

  const std::vector<double>& sizes_;
  const std::vector<Bin>& bins_;
  std::vector<Real> left_;                // By client.
  std::vector<Real> room_;                // By bin.
  std::vector<std::vector<Real>> flows_;  // By bin and client.
};

}  // namespace

double ServeWithinLimits(const Step& step, const std::vector<std::vector<double>>& table,
                         const std::vector<int>& open, const Capacities& capacities,
                         double unserved_cost) {
  if (std::set(open.begin(), open.end()).size() < open.size()) return kInfinity;
  std::vector<Bin> bins;
  bins.reserve(open.size() + 1);
  for (const int site : open) {
    bins.push_back({Pick(capacities.least, site) * (1 - 1e-9),
                    Pick(capacities.most, site, kInfinity) * (1 + 1e-9)});
  }
  if (unserved_cost < kInfinity) bins.emplace_back();
  std::vector<double> sizes;
  for (size_t j = 0; j < table.size(); ++j) {
    if (std::ranges::count(step.absent_clients, j) > 0) continue;
    sizes.push_back(step.sizes.empty() ? step.demand(j) : step.sizes[j]);
    for (size_t b = 0; b < bins.size(); ++b) {
      const double length = b < open.size() ? table[j][open[b]] : unserved_cost;
      bins[b].costs.push_back(length < kInfinity ? length * step.demand(j) : kInfinity);
    }
  }
  return capacities.split_demand ? Split(sizes, bins).Optimum() : Whole(sizes, bins);
}

}  // namespace relocus::test
