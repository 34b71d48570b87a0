#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::radii {

// For lower_bounded_sum_of_radii.
std::shared_ptr<const Solver> AutoSolver();

}  // namespace relocus::radii
