#pragma once

#include "solvers/k_median/planner.h"

namespace relocus::k_median {

// Improves the plan and the bound in turn, starting from `relaxation`, and branches once the bound
// stalls. If it returns, no plan is better than the planner's by more than the incumbent's target
// gap; if the planner's is not feasible, none is. Throws TilesTooLarge.
void Search(const Model& model, Relaxation relaxation, Planner& planner, Incumbent& incumbent,
            Team& team);

}  // namespace relocus::k_median
