#pragma once

#include "solvers/engines/k_median/pricing.h"

namespace relocus::k_median {

// Makes the most promising sites and moves live, and drops those that have been idle for a while.
void RefreshLiveSet(const Model& model, const Limits& limits, const Pricing& pricing, Team& team,
                    Relaxation& relaxation);

// The same after the first pricing, from which it also takes the thresholds.
void StartLiveSet(const Model& model, const Limits& limits, const Pricing& pricing, Team& team,
                  Relaxation& relaxation);

}  // namespace relocus::k_median
