#include "tests/support/brute_force_fleet.h"

#include <algorithm>

#include "tests/support/brute_force.h"

namespace relocus::test {
namespace {

using Table = std::vector<std::vector<double>>;

// It tries every order of the longer list, whose last entries come on or go off duty.
double Moving(const Table& all, const FleetRules& rules, std::vector<Point> from,
              std::vector<Point> to) {
  std::vector<Point>& longer = from.size() > to.size() ? from : to;
  std::ranges::sort(longer);
  double least = kInfinity;
  do {
    double cost = 0;
    for (size_t f = 0; f < std::min(from.size(), to.size()); ++f) {
      const double length = all[from[f]][to[f]];
      const bool legal = length < kInfinity && length <= rules.max_move * (1 + 1e-9);
      cost += legal ? Pick(rules.movement_weights, f) * length : kInfinity;
    }
    least = std::min(least, cost);
  } while (std::next_permutation(longer.begin(), longer.end()));
  return least;
}

}  // namespace

double BestFleetPlan(
    const Instance& instance, const FleetRules& rules,
    const std::function<double(size_t t, const std::vector<int>& sites)>& service) {
  const Table all = AllDistances(instance.space);
  const size_t steps = instance.steps.size();
  std::vector<std::vector<std::vector<Point>>> stands(steps);
  Table services(steps);
  for (size_t t = 0; t < steps; ++t) {
    const Points sites = instance.steps[t].sites();
    for (const std::vector<int>& open : Placements(sites.size(), Pick(rules.on_duty, t, rules.k))) {
      const double cost = service(t, open);
      if (cost == kInfinity) continue;
      std::vector<Point>& points = stands[t].emplace_back();
      for (const int site : open) points.push_back(sites[site]);
      services[t].push_back(cost);
    }
    if (stands[t].empty()) return kInfinity;
  }
  // By step, by placement before it, and by its own.
  std::vector<Table> moves(steps);
  const std::vector<std::vector<Point>> starts(1, rules.initial_points);
  for (size_t t = 0; t < steps; ++t) {
    for (const std::vector<Point>& from : t > 0          ? stands[t - 1]
                                          : rules.cyclic ? stands.back()
                                                         : starts) {
      std::vector<double>& row = moves[t].emplace_back();
      for (const std::vector<Point>& to : stands[t]) row.push_back(Moving(all, rules, from, to));
    }
  }
  double best = kInfinity;
  for (size_t start = 0; start < moves[0].size(); ++start) {
    std::vector<double> costs(moves[0].size(), kInfinity);
    costs[start] = 0;
    for (size_t t = 0; t < steps; ++t) {
      std::vector<double> next(stands[t].size(), kInfinity);
      for (size_t b = 0; b < next.size(); ++b) {
        for (size_t a = 0; a < costs.size(); ++a)
          next[b] = std::min(next[b], costs[a] + moves[t][a][b]);
        next[b] = rules.worst_step ? std::max(next[b], services[t][b]) : next[b] + services[t][b];
      }
      costs = std::move(next);
    }
    best = std::min(best, rules.cyclic ? costs[start] : std::ranges::min(costs));
  }
  return best;
}

}  // namespace relocus::test
