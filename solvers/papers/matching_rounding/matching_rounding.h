// `matching-rounding`: Deng, Li and Rabani, "Approximation algorithms for clustering with dynamic
// points", section 3.4.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::matching_rounding {

std::shared_ptr<const Solver> MatchingRoundingSolver();

}  // namespace relocus::papers::matching_rounding
