#pragma once

#include "solvers/engines/facility_location/model.h"
#include "solvers/solver.h"

namespace relocus::facility_location {

// If the instance falls into parts (parts.h), gives each a tree of its own and advances them by
// turns, since one tree over all would be as large as their product. That need not prove the gap.
// The incumbent has a plan. Throws OutOfRoom.
void SearchByParts(const Model& model, const SolveContext& context, Team& team);

}  // namespace relocus::facility_location
