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

// A concave cost on each site, which drives it to open wholly or not at all.
struct Pull {
  double strength = 0;  // As a share of what the clients of a site pay.
  uint64_t seed = 0;
};

// Runs `iterations` steps, and leaves the average of the second half in `relaxation`. Throws
// OutOfRoom.
void RunPdhg(const FleetProgram& model, const Limits& limits, int iterations, Team& team,
             Relaxation& relaxation, Pull pull = {});

}  // namespace relocus::k_median
