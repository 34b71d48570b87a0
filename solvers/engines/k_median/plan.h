// Plans as the engine keeps them, and their translation from and to the model's callers.
#pragma once

#include <vector>

#include "solvers/engines/k_median/model.h"

namespace relocus::k_median {

// plan[t][f] is the site of facility f in layer t. Among the initial points that is f.
using Plan = SiteLists;

struct CostedPlan {
  Plan plan;
  std::vector<Served> served;  // By block.
  double cost = 0;
};

CostedPlan CostPlan(const Model& model, Plan plan, Team& team);

// Keeps the sites of every layer, and joins them by the cheapest moves.
void Rematch(const Model& model, Plan& plan, Team& team);

// `costed` must be feasible.
Solution ToSolution(const Model& model, const CostedPlan& costed);
// `solution` must be feasible.
Plan ToPlan(const Model& model, const Solution& solution);

// `sites` in order, each once.
std::vector<int> Distinct(std::vector<int> sites);
// Where `site` is in such a list.
int PositionOf(const std::vector<int>& sites, int site);

}  // namespace relocus::k_median
