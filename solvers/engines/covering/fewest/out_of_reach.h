#pragma once

#include <optional>
#include <vector>

#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::covering::fewest {

// Why a fewest_sites instance has no plan, given the clients that no site reaches. Nothing if it
// has one.
std::optional<Violation> FindOutOfReach(const Instance& instance, const Distances& distances,
                                        std::vector<int> beyond);

}  // namespace relocus::covering::fewest
