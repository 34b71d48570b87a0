#include "solvers/engines/k_median/fleet/routes.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/base/select.h"
#include "solvers/math/matching.h"
#include "solvers/space/pairing.h"

namespace relocus::k_median {
namespace {

std::vector<int> Workers(const std::vector<int>& sites) {
  std::vector<int> facilities;
  for (int f = 0; f < sites.size(); ++f) {
    if (sites[f] != kNone) facilities.push_back(f);
  }
  return facilities;
}

}  // namespace

std::vector<int> Working(std::vector<int> sites) {
  std::erase(sites, kNone);
  return sites;
}

std::vector<int> Distinct(std::vector<int> sites) {
  std::erase(sites, kNone);
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  return sites;
}

int PositionOf(const std::vector<int>& sites, int site) {
  return std::ranges::lower_bound(sites, site) - sites.begin();
}

std::vector<int> CheapestMoves(const Network& network, int t, const std::vector<int>& from,
                               const std::vector<int>& to) {
  std::vector<int> leaving = Workers(from);
  std::vector<int> arriving = Workers(to);
  std::vector<int> next(from.size(), kNone);
  const Layer& layer = network.layers()[t];
  if (layer.to_next->straight_is_best()) {
    // Then some cheapest matching has as many stay as can.
    const Stays stays =
        FindStays(Select(layer.sites, Select(from, leaving)),
                  Select(network.layers()[network.next(t)].sites, Select(to, arriving)));
    for (size_t i = 0; i < leaving.size(); ++i) {
      if (stays.next[i] != kNone) next[leaving[i]] = arriving[stays.next[i]];
    }
    leaving = Select(leaving, stays.movers);
    arriving = Select(arriving, stays.targets);
  }
  const std::unique_ptr<MoveTable> moves =
      network.MovesBetween(t, Select(from, leaving), Select(to, arriving));
  std::vector<float> spare;
  const std::vector<int> match = CheapestMatching(
      leaving.size(), arriving.size(), [&](int row) { return moves->Row(row, spare); },
      network.stop());
  for (size_t i = 0; i < match.size(); ++i) {
    if (match[i] != kNone) next[leaving[i]] = arriving[match[i]];
  }
  return Completed(std::move(next));
}

int NextSite(const RoutedPlan& routed, int t, int f) {
  return t + 1 < routed.plan.size() ? routed.plan[t + 1][f] : routed.plan[0][routed.successors[f]];
}

std::vector<int> WayBack(const Network& network, const Plan& plan) {
  if (!network.cyclic()) return {};
  return CheapestMoves(network, network.previous(0), plan.back(), plan[0]);
}

RoutedPlan Route(const Network& network, Plan plan, Team& team) {
  RoutedPlan routed{std::move(plan)};
  routed.successors = WayBack(network, routed.plan);
  std::vector<double> costs(network.link_count());
  team.ForEach(costs.size(), [&](int t, int /*member*/) {
    for (int f = 0; f < network.k(); ++f)
      costs[t] += network.layers()[t].to_next->Cost(routed.plan[t][f], NextSite(routed, t, f));
  });
  routed.cost = std::accumulate(costs.begin(), costs.end(), 0.0);
  return routed;
}

void Rematch(const Network& network, Plan& plan, Team& team) {
  if (!network.linked()) return;
  SiteLists next(network.layer_count() - 1);
  team.ForEach(next.size(), [&](int t, int /*member*/) {
    next[t] = CheapestMoves(network, t, plan[t], plan[t + 1]);
  });
  std::vector<int> slots(network.k());
  std::iota(slots.begin(), slots.end(), 0);
  for (int t = 0; t < next.size(); ++t) {
    const std::vector<int> sites = plan[t + 1];
    for (int f = 0; f < network.k(); ++f) {
      slots[f] = next[t][slots[f]];
      plan[t + 1][f] = sites[slots[f]];
    }
  }
}

Solution Stands(const Network& network, const RoutedPlan& routed) {
  if (!network.linked()) {
    // Moves that cost nothing are still made short.
    SiteLists posts;
    for (const std::vector<int>& sites : routed.plan) posts.push_back(Working(sites));
    return LineUp(network.instance(), network.distances(), posts, network.stop());
  }
  Solution solution{.successors = {routed.successors.begin(), routed.successors.end()}};
  for (int t = network.has_origins() ? 1 : 0; t < network.layer_count(); ++t)
    solution.steps.push_back(PlaceFleet(routed.plan[t], network.layers()[t].existing));
  return solution;
}

std::vector<int> SitesOf(const Network& network, const StepSolution& step) {
  std::vector<int> sites(step.facilities.begin(), step.facilities.begin() + network.k());
  for (const uint32_t f : step.off_duty) sites[f] = kNone;
  return sites;
}

Plan ToPlan(const Network& network, const Solution& solution) {
  Plan plan;
  if (network.has_origins()) {
    plan.emplace_back(network.k());
    std::iota(plan[0].begin(), plan[0].end(), 0);
  }
  for (const StepSolution& step : solution.steps) plan.push_back(SitesOf(network, step));
  return plan;
}

}  // namespace relocus::k_median
