// The Lagrangian subproblem: longest paths through the steps.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// Multipliers of the rules that tie the facilities' paths together. Any values give a true bound.
struct Ties {
  std::vector<double> counts;  // Under shifts, by step: for the number on duty.
  std::vector<double>
      returns;  // In a cycle, by site of the first step: for as many arriving as stand there.
};

// The most that the facilities can collect, each on its own best path, if nodes pay `profits`.
// Closed nodes pay minus infinity. Under minimums no two facilities share a node.
struct Subproblem {
  double total = 0;
  // By node, at least what the total falls by if a facility must pass it.
  std::vector<double> reduced_costs;
  // No path collects or pays more than this under the ties.
  double tie_size = 0;
};

Subproblem SolveSubproblem(const Model& model, int facilities, std::vector<double> profits,
                           Ties ties);

}  // namespace relocus::k_supplier
