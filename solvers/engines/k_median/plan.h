// Plans with who serves each client, and at what cost.
#pragma once

#include <vector>

#include "solvers/engines/k_median/fleet/routes.h"
#include "solvers/engines/k_median/model.h"

namespace relocus::k_median {

struct CostedPlan : RoutedPlan {
  std::vector<Served> served;  // By block.
};

CostedPlan CostPlan(const Model& model, Plan plan, Team& team);

// `costed` must be feasible.
Solution ToSolution(const Model& model, const CostedPlan& costed);

}  // namespace relocus::k_median
