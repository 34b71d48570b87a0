// Column generation: the choice of the core, the sites and moves that PDHG works on.
#pragma once

#include "solvers/engines/k_median/fleet/pricing.h"

namespace relocus::k_median {

// Adds the sites and moves of the least reduced costs, and drops those that have been idle for a
// while.
void RefreshCore(const Network& network, const Limits& limits, const Pricing& pricing, Team& team,
                 Relaxation& relaxation);

// The same after the first pricing, from which it also takes the count duals.
void StartCore(const Network& network, const Limits& limits, const Pricing& pricing, Team& team,
               Relaxation& relaxation);

}  // namespace relocus::k_median
