#pragma once

#include <cstdint>

#include "solvers/engines/k_median/relaxation.h"
#include "solvers/engines/k_median/swap_gains.h"

namespace relocus::k_median {

// A matched plan that resembles the relaxation, on those of its core sites that are candidates.
// Layer by layer, it takes the sites that are most open, that the last layer's facilities flow to,
// and whose clients are not served yet. The seed varies the choice between near equals.
Plan RoundRelaxation(const Candidates& candidates, const Relaxation& relaxation, uint64_t seed);

// `plan`, with some of its facilities put on random candidates. For a model that is not linked.
Plan Shake(const Candidates& candidates, Plan plan, uint64_t seed);

}  // namespace relocus::k_median
