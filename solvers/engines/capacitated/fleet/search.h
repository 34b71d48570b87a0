#pragma once

#include <span>

#include "solvers/engines/capacitated/step/model.h"
#include "solvers/solver.h"

namespace relocus::capacitated {

// Solves dynamic k-median under capacities. No step has an obstacle. While there is no plan, it
// keeps `splitting_would_do` up to date, also when it is interrupted.
void SearchFleet(const SolveContext& context, const k_median::ClientIndex& index,
                 std::span<const StepModel> steps, Team& team, bool& splitting_would_do);

}  // namespace relocus::capacitated
