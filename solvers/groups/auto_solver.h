// `auto` for dynamic facility location and dynamic sum of radii. docs/solvers.md has the method.
#pragma once

#include <memory>
#include <string>

#include "solvers/solver.h"

namespace relocus::groups {

std::shared_ptr<const Solver> AutoSolver(std::string problem);

}  // namespace relocus::groups
