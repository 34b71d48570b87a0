#pragma once

#include <optional>

#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::k_median {

// Evenly spaced sites, with every client at the nearest. It needs no preprocessing, so a large
// instance has a plan under a short time limit too. Nothing where it would not be much quicker than
// a proper first plan, or might not be feasible.
std::optional<Solution> QuickPlan(const Instance& instance, const Distances& distances, Stop& stop);

}  // namespace relocus::k_median
