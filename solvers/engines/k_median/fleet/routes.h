// Plans as a search keeps them, and their translation from and to solutions.
#pragma once

#include <vector>

#include "solvers/base/team.h"
#include "solvers/engines/k_median/fleet/network.h"
#include "solvers/model/solution.h"

namespace relocus::k_median {

// plan[t][f] is the site of facility f in layer t, or kNone if it is off duty. Among the initial
// points it is f. The way back of a cycle is not kept: it is always the cheapest.
using Plan = SiteLists;

struct RoutedPlan {
  Plan plan;
  std::vector<int> successors;  // In a cyclic network.
  double cost = kInfinity;
};

// With its way back, and the cost of its moves alone.
RoutedPlan Route(const Network& network, Plan plan, Team& team);

// By facility at `from` in layer t: the entry of `to`, in the next, that the cheapest moves take it
// to. Both have k entries, with kNone for those off duty.
std::vector<int> CheapestMoves(const Network& network, int t, const std::vector<int>& from,
                               const std::vector<int>& to);

// The same from the last layer to the first. Empty unless the network is cyclic.
std::vector<int> WayBack(const Network& network, const Plan& plan);

// Where facility f goes after layer t, which has a link.
int NextSite(const RoutedPlan& routed, int t, int f);

// Keeps the sites of every layer, and joins them by the cheapest moves.
void Rematch(const Network& network, Plan& plan, Team& team);

// A solution without assignments.
Solution Stands(const Network& network, const RoutedPlan& routed);
// `solution` must be feasible.
Plan ToPlan(const Network& network, const Solution& solution);
std::vector<int> SitesOf(const Network& network, const StepSolution& step);

// The sites of those on duty.
std::vector<int> Working(std::vector<int> sites);
// `sites` in order, each once, and without kNone.
std::vector<int> Distinct(std::vector<int> sites);
// Where `site` is in such a list.
int PositionOf(const std::vector<int>& sites, int site);

}  // namespace relocus::k_median
