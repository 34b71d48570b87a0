#pragma once

#include "solvers/engines/facility_location/model.h"
#include "solvers/solver.h"

namespace relocus::facility_location {

// Improves the incumbent's plan and bound in turn, and branches once the bound stalls, until the
// gap is proven. Every visit must be able to reach a site. Throws OutOfRoom.
void BranchAndBound(const Model& model, const SolveContext& context, Team& team);

}  // namespace relocus::facility_location
