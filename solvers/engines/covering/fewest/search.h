#pragma once

#include "solvers/engines/covering/find_reach.h"
#include "solvers/solver.h"

namespace relocus::covering::fewest {

// Offers plans and bounds of a fewest_sites instance until the gap is proven, or `stop` throws.
void SearchFewest(const SolveContext& context, const StepReach& step, Stop& stop);

}  // namespace relocus::covering::fewest
