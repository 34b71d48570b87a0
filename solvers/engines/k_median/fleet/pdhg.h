// Improves the relaxation on its core sites and moves by the primal-dual hybrid gradient method
// (PDHG): Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with
// applications to imaging", with savings in place of a linear map, as in Hamedani and Aybat, "A
// primal-dual algorithm with line search for general convex-concave saddle point problems".
//
// An iteration is one pass over the clients. Nothing here needs to be exact: pricing.h turns any
// state into a true bound.
#pragma once

#include "solvers/engines/k_median/fleet/program.h"

namespace relocus::k_median {

// Runs `iterations` steps, and leaves their average in `relaxation`. Throws OutOfRoom.
void RunPdhg(const FleetProgram& model, const Limits& limits, int iterations, Team& team,
             Relaxation& relaxation);

}  // namespace relocus::k_median
