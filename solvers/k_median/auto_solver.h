// `auto` for dynamic k-median. docs/solvers.md describes the method.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::k_median {

std::shared_ptr<const Solver> AutoSolver();

}  // namespace relocus::k_median
