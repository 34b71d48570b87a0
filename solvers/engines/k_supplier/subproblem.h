// The Lagrangian subproblem: longest paths through the steps.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// The most that the facilities can collect, each on its own best path, if nodes pay `profits`.
// Closed nodes pay minus infinity. Under minimums no two facilities share a node.
struct Subproblem {
  double total = 0;
  // By node, at least what the total falls by if a facility must pass it.
  std::vector<double> reduced_costs;
};

Subproblem SolveSubproblem(const Model& model, int facilities, std::span<const double> profits);

}  // namespace relocus::k_supplier
