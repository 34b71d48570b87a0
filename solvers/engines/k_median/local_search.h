#pragma once

#include "solvers/engines/k_median/plan.h"
#include "solvers/engines/k_median/swap_gains.h"

namespace relocus::k_median {

// Improves a matched `plan`, whose sites are all candidates, until no facility has a better path
// through the layers and no two can trade the rest of theirs. In a model that is not linked, that
// is the classic swap (vertex substitution) search. No client pays more than its cap, so the true
// cost may be higher. With pairs, caps rise until the plan reaches everybody (breakout.h).
void ImprovePlan(const Candidates& candidates, std::span<const Lanes> caps, Plan& plan);

}  // namespace relocus::k_median
