// A diving heuristic: PDHG under a growing concave penalty, until the relaxation is nearly a plan.
// Unlike a rounding, it lets each choice make up for the others.
#pragma once

#include <cstdint>

#include "solvers/engines/k_median/fleet/program.h"

namespace relocus::k_median {

// The core sites that are open in part.
int64_t CountFractional(const Relaxation& relaxation);

// Dives from `relaxation`, which should be near its optimum. On a long horizon all turns after the
// first keep some layers of `best`, so that a crossover can take each window between them or leave
// it. Returns the iterations that it took. Throws OutOfRoom.
int Dive(const FleetProgram& model, Limits limits, const Plan& best, int turn, Team& team,
         Relaxation& relaxation);

}  // namespace relocus::k_median
