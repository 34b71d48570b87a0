#pragma once

#include <vector>

#include "solvers/space/distances.h"
#include "solvers/support/stop.h"

namespace relocus {

// All clients, in an order in which neighbours are mostly present together and near the same sites.
// Only speed depends on it. It uses no distances but those from clients to sites.
std::vector<int> ClientOrder(const Instance& instance, const Distances& distances, Stop& stop);

}  // namespace relocus
