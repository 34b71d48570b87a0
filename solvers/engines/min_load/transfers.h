#pragma once

#include <random>

#include "solvers/engines/min_load/balance.h"

namespace relocus::min_load {

// Gives each lot to the site that it prefers, and then anneals ejection chains of transfers between
// facilities, for this many moves, to level their loads. The load is infinite if a lot has no way.
Allotment Allot(const Lots& lots, const Layout& layout, int64_t moves, std::mt19937_64& random,
                Stop& stop);

}  // namespace relocus::min_load
