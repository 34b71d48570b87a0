// Ahmadian, "Approximation algorithms for clustering and facility location problems", chapter 4.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::minimum_rounding {

std::shared_ptr<const Solver> SkeletonSolver();
std::shared_ptr<const Solver> PrimalDualSolver();

}  // namespace relocus::minimum_rounding
