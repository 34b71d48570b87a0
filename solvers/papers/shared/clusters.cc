#include "solvers/papers/shared/clusters.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_set.h"
#include "solvers/engines/k_supplier/k_supplier.h"

namespace relocus::papers {
namespace {

constexpr size_t kMostLinks = 2'000'000;

std::vector<int> ByProfit(const Clusters& clusters) {
  std::vector<int> order(clusters.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](int c) { return clusters.profits[c]; });
  return order;
}

}  // namespace

void Clusters::Add(const std::vector<int>& near, int64_t clients) {
  int first = size();
  for (const int site : near) {
    if (owners[site] != kNone) first = std::min(first, owners[site]);
  }
  if (first == size()) {
    for (const int site : near) owners[site] = first;
    sites.push_back(near[0]);
    profits.push_back(0);
  }
  profits[first] += clients;
}

std::vector<Link> LinksBetween(const k_supplier::Model& model,
                               const std::array<Clusters, 2>& clusters, Stop& stop) {
  std::vector<Link> links;
  if (model.step_count() == 1) return links;
  const k_supplier::Moves& moves = *model.layer(1).moves;
  if (moves.free) {
    const std::array orders = {ByProfit(clusters[0]), ByProfit(clusters[1])};
    for (size_t i = 0; i < orders[0].size() && i < orders[1].size(); ++i) {
      links.push_back({{orders[0][i], orders[1][i]},
                       {clusters[0].sites[orders[0][i]], clusters[1].sites[orders[1][i]]}});
    }
    return links;
  }
  absl::flat_hash_set<std::array<int, 2>> joined;
  for (int from = 0; from < moves.from.size(); ++from) {
    if (clusters[0].owners[from] == kNone) continue;
    stop.Check();
    for (const int to : moves.from[from]) {
      const std::array pair = {clusters[0].owners[from], clusters[1].owners[to]};
      if (pair[1] != kNone && joined.insert(pair).second) links.push_back({pair, {from, to}});
    }
    if (links.size() > kMostLinks) throw OutOfRoom();
  }
  return links;
}

Link LinkOfOne(const std::array<Clusters, 2>& clusters, int t, int cluster) {
  Link link;
  link.clusters[t] = cluster;
  link.sites[t] = clusters[t].sites[cluster];
  return link;
}

k_supplier::Plan PlanOfLinks(const k_supplier::Model& model, const std::vector<Link>& links) {
  k_supplier::Plan plan(model.step_count(), std::vector<int>(model.facility_count()));
  for (int f = 0; f < model.facility_count(); ++f) {
    if (f >= links.size()) {
      RouteThrough(model, 0, f == 0 ? model.Next(0, kNone) : plan[0][f - 1], f, plan);
      continue;
    }
    const auto [from, to] = links[f].sites;
    const int t = from == kNone ? 1 : 0;
    RouteThrough(model, t, model.layer(t).first + links[f].sites[t], f, plan);
    if (to != kNone) plan[1][f] = model.layer(1).first + to;
  }
  return plan;
}

}  // namespace relocus::papers
