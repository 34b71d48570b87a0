// Plans as the engine keeps them, and their translation from and to the model's callers.
#pragma once

#include <vector>

#include "solvers/engines/k_median/model.h"

namespace relocus::k_median {

// plan[t][f] is the site of facility f in layer t, or kNone if it is off duty. Among the initial
// points it is f. The way back of a cycle is not kept: it is always the cheapest.
using Plan = SiteLists;

struct CostedPlan {
  Plan plan;
  std::vector<Served> served;  // By block.
  double cost = 0;
  std::vector<int> successors;  // In a cyclic model.
};

CostedPlan CostPlan(const Model& model, Plan plan, Team& team);

// By facility at `from` in layer t: the entry of `to`, in the next, that the cheapest moves take it
// to. Both have k entries, with kNone for those off duty.
std::vector<int> CheapestMoves(const Model& model, int t, const std::vector<int>& from,
                               const std::vector<int>& to);

// Where facility f goes after layer t, which has a link.
int NextSite(const CostedPlan& costed, int t, int f);

// Keeps the sites of every layer, and joins them by the cheapest moves.
void Rematch(const Model& model, Plan& plan, Team& team);

// `costed` must be feasible.
Solution ToSolution(const Model& model, const CostedPlan& costed);
// `solution` must be feasible.
Plan ToPlan(const Model& model, const Solution& solution);
std::vector<int> SitesOf(const Model& model, const StepSolution& step);

// `sites` in order, each once, and without kNone.
std::vector<int> Distinct(std::vector<int> sites);
// Where `site` is in such a list.
int PositionOf(const std::vector<int>& sites, int site);

}  // namespace relocus::k_median
