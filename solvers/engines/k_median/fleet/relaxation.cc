#include "solvers/engines/k_median/fleet/relaxation.h"

#include <algorithm>
#include <map>
#include <utility>

namespace relocus::k_median {
namespace {

// As a multiple of what a facility's clients pay in a step.
constexpr double kFirstPenalty = 4;
constexpr double kLeastPenalisedFlow = 0.1;

}  // namespace

Limits WidestLimits(const Network& network) {
  Limits limits;
  for (const Layer& layer : network.layers()) {
    const size_t size = layer.sites.size();
    // Unless facilities stack, sharing a site can only save moves.
    const bool single =
        layer.step < 0 || layer.exclusive ||
        (!network.linked() && !layer.stacks && !network.has_site_costs() && size >= layer.count);
    limits.low.emplace_back(size, layer.step < 0 ? 1 : 0);
    limits.high.emplace_back(size, single ? std::min(layer.count, 1) : layer.count);
    for (const int site : layer.barred) limits.high.back()[site] = 0;
  }
  return limits;
}

double FirstPenalty(const Network& network, double cost) {
  if ((!network.cyclic() && network.all_moves_legal()) || !network.Feasible(cost)) return kInfinity;
  double posts = 1;
  for (const Layer& layer : network.layers()) posts += layer.count;
  return kFirstPenalty * cost / posts;
}

Relaxation OpenSitesOf(const Network& network, const RoutedPlan& plan) {
  Relaxation relaxation{std::vector<Lanes>(network.block_count()),
                        std::vector<CoreLayer>(network.layer_count())};
  relaxation.penalty = FirstPenalty(network, plan.cost);

  SiteLists sites;
  for (const std::vector<int>& own : plan.plan) sites.push_back(Distinct(own));
  for (int t = 0; t < network.layer_count(); ++t) {
    network.stop().Check();
    CoreLayer& layer = relaxation.layers[t];
    for (const int site : sites[t]) layer.sites.push_back({site});
    std::map<std::pair<int, int>, double> flows;
    for (int f = 0; f < network.k(); ++f) {
      const int site = plan.plan[t][f];
      if (site == kNone) continue;
      layer.sites[PositionOf(sites[t], site)].open += 1;
      if (t < network.link_count() && NextSite(plan, t, f) != kNone)
        flows[{site, NextSite(plan, t, f)}] += 1;
    }
    for (const auto& [ends, flow] : flows) {
      const auto [from, to] = ends;
      layer.moves.push_back({PositionOf(sites[t], from), PositionOf(sites[network.next(t)], to),
                             network.layers()[t].to_next->Cost(from, to), flow});
    }
  }
  return relaxation;
}

void RaisePenalty(Relaxation& relaxation) {
  double flow = 0;
  for (const CoreLayer& layer : relaxation.layers) {
    for (const CoreMove& move : layer.moves) flow += move.penalised ? move.flow : 0;
  }
  if (flow > kLeastPenalisedFlow) relaxation.penalty *= 2;
}

int64_t BytesOf(const Relaxation& relaxation) {
  int64_t bytes = relaxation.multipliers.size() * sizeof(Lanes);
  for (const CoreLayer& layer : relaxation.layers)
    bytes += 256 + layer.sites.size() * sizeof(CoreSite) + layer.moves.size() * sizeof(CoreMove);
  return bytes;
}

SiteLists CoreSites(const Relaxation& relaxation) {
  SiteLists lists;
  for (const CoreLayer& layer : relaxation.layers) {
    std::vector<int>& list = lists.emplace_back();
    for (const CoreSite& core : layer.sites) list.push_back(core.site);
  }
  return lists;
}

}  // namespace relocus::k_median
