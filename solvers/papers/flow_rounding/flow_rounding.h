// `flow-rounding`: Deng, Li and Rabani, "Approximation algorithms for clustering with dynamic
// points", section 2. docs/papers.md gives its guarantee, and where it departs from the paper.
#pragma once

#include <memory>
#include <string>

#include "solvers/solver.h"

namespace relocus::papers::flow_rounding {

std::shared_ptr<const Solver> FlowRoundingSolver(std::string problem);

}  // namespace relocus::papers::flow_rounding
