// `skeleton`: Ahmadian, "Approximation Algorithms for Clustering and Facility Location Problems",
// section 4.3.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::skeleton {

std::shared_ptr<const Solver> SkeletonSolver();

}  // namespace relocus::papers::skeleton
