#pragma once

#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/space/distances.h"

namespace relocus {

// The clients that are present in any of these steps, in an order in which neighbours are mostly
// present together and near the same sites. Only speed depends on it. It uses no distances but
// those from clients to sites.
std::vector<int> ClientOrder(std::span<const Step> run, const Distances& distances, Stop& stop);

}  // namespace relocus
