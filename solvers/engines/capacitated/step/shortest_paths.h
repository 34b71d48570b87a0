#pragma once

#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/arcs.h"

namespace relocus::capacitated {

// Gives the transport the cheapest parts and prices among the arcs that it has, of which every
// client has some, starting from its prices. `rooms` is by facility. Returns nothing if all limits
// are kept. Otherwise it says, by facility, which ones the sizes cannot leave by these arcs.
std::vector<bool> AugmentShortestPaths(const StepModel& model, std::span<const Room> rooms,
                                       Transport& transport, Stop& stop);

}  // namespace relocus::capacitated
