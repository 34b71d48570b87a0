// The choice among plans of equal coverage.
#pragma once

#include <span>

#include "solvers/engines/covering/find_reach.h"
#include "solvers/model/solution.h"

namespace relocus::covering {

// Shortens the clients' ways to their nearest facilities, and the moves, which cost as much as
// taking a facility's usual demand that much farther. One stay of a facility after another goes to
// the best site that leaves no client worse covered and costs no more, so the objective never
// rises. It leaves the assignments to be made again. If it is interrupted, the rest of `plan` is
// still feasible.
void ShortenTravel(const Instance& instance, const Distances& distances,
                   std::span<const StepReach> steps, Solution& plan, Stop& stop);

}  // namespace relocus::covering
