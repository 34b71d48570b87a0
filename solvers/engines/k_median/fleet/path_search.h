#pragma once

#include "absl/functional/function_ref.h"
#include "solvers/engines/k_median/fleet/gains.h"

namespace relocus::k_median {

using LayerGains = absl::FunctionRef<Gains&(int t)>;

// Gives one facility after another its best path through the layers of a linked network, by dynamic
// programming, until none has a better one and no two can trade the rest of theirs. `plan` is
// matched and holds candidates, and `layers` has its facilities. `change_costs` is called after
// each pass, and says whether it changed any.
void ImprovePaths(const CandidateSites& candidates, LayerGains layers,
                  absl::FunctionRef<bool()> change_costs, Plan& plan);

}  // namespace relocus::k_median
