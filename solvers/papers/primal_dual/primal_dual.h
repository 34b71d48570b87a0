// `primal-dual`: Ahmadian, "Approximation Algorithms for Clustering and Facility Location
// Problems", sections 4.4 to 4.6.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::primal_dual {

std::shared_ptr<const Solver> PrimalDualSolver();

}  // namespace relocus::papers::primal_dual
