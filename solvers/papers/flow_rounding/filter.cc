#include "solvers/papers/flow_rounding/filter.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace relocus::papers::flow_rounding {
namespace {

struct Use {
  double distance = 0;
  Part part;
};

// The nearest parts that add up to one facility.
std::vector<Use> UsesOf(const Distances& distances, const Step& step, int client,
                        const std::vector<int>& sites, const std::vector<int64_t>& open) {
  std::vector<double> lengths;
  ServiceTable(distances, step, sites, {&client, 1}, lengths);
  std::vector<Use> uses;
  uses.reserve(sites.size());
  for (size_t i = 0; i < sites.size(); ++i)
    uses.push_back({lengths[i], {sites[i], open[sites[i]]}});
  std::ranges::stable_sort(uses, {}, &Use::distance);
  size_t count = 0;
  for (int64_t missing = kWhole; missing > 0; missing -= uses[count++].part.amount) {
    uses[count].part.amount = std::min(uses[count].part.amount, missing);
  }
  uses.resize(count);
  return uses;
}

std::vector<int> Ascending(const std::vector<double>& keys) {
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int i) { return keys[i]; });
  return order;
}

std::vector<Pair> Match(const std::vector<Centre>& centres, const std::vector<double>& apart) {
  std::vector<Pair> pairs;
  std::vector<bool> matched(centres.size());
  for (const int c : Ascending(apart)) {
    const int neighbour = centres[c].neighbour;
    if (neighbour < 0 || matched[c] || matched[neighbour]) continue;
    matched[c] = matched[neighbour] = true;
    pairs.push_back({c, neighbour});
  }
  for (int c = 0; c < centres.size(); ++c) {
    if (!matched[c]) pairs.push_back({c});
  }
  return pairs;
}

}  // namespace

Filtered FilterAndMatch(const Distances& distances, const Step& step,
                        const std::vector<int64_t>& open, Stop& stop) {
  std::vector<int> sites;
  for (int i = 0; i < open.size(); ++i) {
    if (open[i] > 0) sites.push_back(i);
  }
  Filtered filtered{std::vector<double>(step.clients.size())};
  for (int j = 0; j < step.clients.size(); ++j) {
    stop.Check();
    for (const auto& [distance, part] : UsesOf(distances, step, j, sites, open)) {
      filtered.averages[j] += distance * part.amount / kWhole;
    }
  }

  std::vector<Point> points;
  std::vector<double> lengths;
  // A centre's sites serve the clients near it, so it is measured in the direction of a site.
  const auto measure = [&](int client) {
    stop.Check();
    lengths.resize(points.size());
    if (points.empty()) return;
    const Points own(&step.clients[client], 1);
    distances.traits().facilities_travel ? distances.Table(points, own, lengths.data())
                                         : distances.Table(own, points, lengths.data());
  };
  for (const int j : Ascending(filtered.averages)) {
    if (step.demand(j) == 0) continue;
    measure(j);
    if (!points.empty() && std::ranges::min(lengths) <= 4 * filtered.averages[j]) continue;
    filtered.centres.push_back({j});
    points.push_back(step.clients[j]);
  }

  std::vector<double> apart;
  std::vector<bool> bundled(open.size());
  for (int c = 0; c < points.size(); ++c) {
    Centre& centre = filtered.centres[c];
    measure(centre.client);
    lengths[c] = kInfinity;
    apart.push_back(std::ranges::min(lengths));
    if (points.size() > 1) centre.neighbour = std::ranges::min_element(lengths) - lengths.begin();
    for (const auto& [distance, part] : UsesOf(distances, step, centre.client, sites, open)) {
      if (distance >= apart[c] / 2 || bundled[part.site]) continue;
      bundled[part.site] = true;
      centre.bundle.push_back(part);
    }
  }
  filtered.pairs = Match(filtered.centres, apart);
  return filtered;
}

}  // namespace relocus::papers::flow_rounding
