// `swap-search`: Ahmadian, "Approximation Algorithms for Clustering and Facility Location
// Problems", chapter 2. Each round makes the best exchange of up to p destinations, with all
// facilities matched to destinations afresh. docs/papers.md gives its guarantee.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::swap_search {

std::shared_ptr<const Solver> SwapSearchSolver();

}  // namespace relocus::papers::swap_search
