// The published algorithms for drifting groups. docs/papers.md gives their factors and departures.
#pragma once

#include <memory>
#include <string>

#include "solvers/solver.h"

namespace relocus::group_rounding {

// For dynamic facility location or dynamic sum of radii.
std::shared_ptr<const Solver> ExponentialClocksSolver(std::string problem);
std::shared_ptr<const Solver> IntervalRoundingSolver();
std::shared_ptr<const Solver> RadiusRoundingSolver();

}  // namespace relocus::group_rounding
