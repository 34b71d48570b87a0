// The clients' side of the relaxation: where their multipliers start, and how large they are.
#pragma once

#include "solvers/engines/k_median/plan.h"

namespace relocus::k_median {

// A `least_scale` for plans that cost about `cost` in the model.
double LeastScale(const Model& model, double cost);

// Opens the sites of `plan`, at multipliers that suit how `sample` serves the clients.
Relaxation StartRelaxation(const Model& model, const CostedPlan& plan, const CostedPlan& sample);
// The same from a plan that is near the optimum.
Relaxation StartRelaxationNear(const Model& model, const CostedPlan& plan);

// Lowers multipliers that were found under another costing to what this model allows.
void CapMultipliers(const Model& model, Relaxation& relaxation);

// The order of size of each multiplier of a block: its own, and that of its neighbours'.
Lanes MultiplierScales(const Model& model, const Relaxation& relaxation, int block);

}  // namespace relocus::k_median
