#pragma once

#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"

namespace relocus {

// Sorts clients so that neighbours mostly have ways to the same sites. The steps have pairs, and
// are of one size. Sites that are among the nearest of one client count as adjacent, recursive
// bisection of that graph orders the sites, and clients follow their nearest two.
void SortByPairs(std::span<const Step* const> steps, std::span<int> clients, Stop& stop);

}  // namespace relocus
