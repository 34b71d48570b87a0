// `cluster-flow`: Deng, Li and Rabani, "Approximation algorithms for clustering with dynamic
// points", section 3.2.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::cluster_flow {

std::shared_ptr<const Solver> ClusterFlowSolver();

}  // namespace relocus::papers::cluster_flow
