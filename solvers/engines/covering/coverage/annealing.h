// Simulated annealing by the heat bath: one facility after another is taken out of one layer, or of
// all of a stay, and put back at a site that is drawn by its gain, less the moves to and from
// there. Without moves, groups that stay missed count for more, as in guided local search. Both
// fade over about `work` nanoseconds.
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "solvers/engines/covering/tally.h"

namespace relocus::covering {

// `plan` is matched and holds candidates, and `layers` has its facilities. Without moves there is
// one layer, and it ends on the best plan that it met. Either way a descent comes first and last.
void Anneal(const k_median::CandidateSites& candidates,
            std::span<const std::unique_ptr<Tally>> layers, int64_t work, uint64_t seed,
            k_median::Plan& plan);

}  // namespace relocus::covering
