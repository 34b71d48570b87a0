// `line-ptas`: Ahmadian, "Approximation Algorithms for Clustering and Facility Location Problems",
// chapter 3.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::papers::line_ptas {

std::shared_ptr<const Solver> LinePtasSolver();

}  // namespace relocus::papers::line_ptas
