#pragma once

#include <span>

#include "solvers/engines/covering/find_reach.h"
#include "solvers/solver.h"

namespace relocus::covering {

// Offers plans and bounds of a dynamic_coverage instance until the gap is proven, or `stop` throws.
void SearchCoverage(const SolveContext& context, std::span<const StepReach> steps, Stop& stop);

}  // namespace relocus::covering
