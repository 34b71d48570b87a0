// The dynamic programs for min_load in chapter 3 of Ahmadian, "Approximation Algorithms for
// Clustering and Facility Location Problems".
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::load_programs {

std::shared_ptr<const Solver> LinePtasSolver();
std::shared_ptr<const Solver> StarSolver();

}  // namespace relocus::load_programs
