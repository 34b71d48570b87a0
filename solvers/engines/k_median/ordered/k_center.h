#pragma once

#include <vector>

#include "solvers/engines/k_median/ordered/ranks.h"
#include "solvers/solver.h"

namespace relocus::k_median {

// Where the rank weights make the cost a multiple of one step's largest distance, solves the
// instance as k-supplier. Otherwise it does nothing, and returns false.
bool SolveAsKCenter(const SolveContext& context, const std::vector<Ranks>& ranks);

}  // namespace relocus::k_median
