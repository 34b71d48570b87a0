// Some consecutive steps of a model as a problem of their own, for the decompositions by time.
#pragma once

#include <vector>

#include "solvers/engines/k_median/model.h"
#include "solvers/math/safe_sum.h"

namespace relocus::k_median {

// With no moves into the first or out of the last. It has no space of its own.
Instance StepsAlone(const Model& model, Range steps);

// Without the constant.
Costing CostingOf(const Model& model, Range steps, EndCosts end_costs = {});

// Lowers the costs of sites until the least is 0. Returns what that saves so many facilities.
SafeSum TakeOutLeast(std::vector<double>& site_costs, int facilities);

}  // namespace relocus::k_median
