#pragma once

#include "solvers/engines/shared/balls.h"
#include "solvers/solver.h"

namespace relocus::lb_sum_of_radii {

// Best first, in turns with the annealing, until the gap is proven. The incumbent has a plan, and
// `balls` reach as far as that costs. Throws OutOfRoom.
void BranchAndPrice(const SolveContext& context, const minimums::Balls& balls, Team& team);

}  // namespace relocus::lb_sum_of_radii
