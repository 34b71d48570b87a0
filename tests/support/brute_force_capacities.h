// Brute force for one step under capacities, once its sites are chosen.
#pragma once

#include <vector>

#include "solvers/model/instance.h"

namespace relocus::test {

// The least cost of serving the step's clients from facilities at the `open` sites, with the
// contract's tolerance on limits. Infinite if that cannot be done, or a site is listed twice.
// `table` is by client and site. Whole demand takes time in 3 ^ clients.
double ServeWithinLimits(const Step& step, const std::vector<std::vector<double>>& table,
                         const std::vector<int>& open, const Capacities& capacities,
                         double unserved_cost);

}  // namespace relocus::test
