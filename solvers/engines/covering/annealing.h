#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "solvers/engines/covering/tally.h"

namespace relocus::covering {

// Simulated annealing by the heat bath: one facility after another is taken out, and put back at a
// site that is drawn by its gain. It cools over about `work` nanoseconds, goes back to the best
// plan that it met, and from there swaps until no swap helps. `tally` has the facilities at `open`.
void Anneal(Tally& tally, int64_t work, std::vector<int>& open, std::mt19937_64& random,
            Stop& stop);

}  // namespace relocus::covering
