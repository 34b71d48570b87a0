#pragma once

#include <vector>

#include "solvers/model/instance.h"
#include "solvers/model/solution.h"

namespace relocus {

// The plan of a min_load instance, in the form that it asks for. Here a share's `facility` is a
// site. Unless demand may split, each client has exactly one share.
Solution PlanOfShares(const Instance& instance, std::vector<Share> shares);

// Deals the units of groups of like clients out to the clients, in their order. A unit is one of
// demand if that may split, and otherwise a client. Here a share's `client` is a group.
std::vector<Share> DealUnits(const Instance& instance, const std::vector<std::vector<int>>& groups,
                             const std::vector<Share>& by_group);

}  // namespace relocus
