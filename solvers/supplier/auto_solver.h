#pragma once

#include <memory>
#include <string>

#include "solvers/solver.h"
#include "solvers/supplier/model.h"

namespace relocus::supplier {

// For "dynamic_k_supplier" or "lower_bounded_k_supplier".
std::shared_ptr<const Solver> AutoSolver(std::string problem);

// The words for a dynamic instance without a dead end that is proven to have no plan.
Violation WhyNoPlan(const Model& model, Stop& stop);

}  // namespace relocus::supplier
