// `star-dp`: Ahmadian, "Approximation Algorithms for Clustering and Facility Location Problems",
// chapter 3.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::star_dp {

std::shared_ptr<const Solver> StarSolver();

}  // namespace relocus::papers::star_dp
