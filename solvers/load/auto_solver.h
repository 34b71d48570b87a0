#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::load {

// For min_load.
std::shared_ptr<const Solver> AutoSolver();

}  // namespace relocus::load
