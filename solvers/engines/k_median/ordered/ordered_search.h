#pragma once

#include "solvers/engines/k_median/model.h"
#include "solvers/engines/k_median/ordered/ranks.h"
#include "solvers/solver.h"

namespace relocus::k_median {

enum class Effort {
  kBrief,  // A fair plan and a fair bound, in a bounded number of rounds.
  kFull,
};

// Improves the incumbent's plan and bound under rank weights, by solving plain k-medians with other
// costs. The incumbent has a plan already, and `model` is of the instance under any costing.
// Throws OutOfRoom.
void SearchOrdered(const SolveContext& context, const Model& model, const std::vector<Ranks>& ranks,
                   Effort effort, Team& team);

// The same, but even where trying every placement would be quicker.
void SearchThresholds(const SolveContext& context, const Model& model,
                      const std::vector<Ranks>& ranks, Effort effort, Team& team);

}  // namespace relocus::k_median
