// Deng, Li and Rabani, "Approximation algorithms for clustering with dynamic points", section 3.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::supplier_rounding {

std::shared_ptr<const Solver> ClusterFlowSolver();
std::shared_ptr<const Solver> MatchingRoundingSolver();

}  // namespace relocus::supplier_rounding
