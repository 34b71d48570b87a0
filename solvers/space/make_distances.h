#pragma once

#include <memory>

#include "solvers/space/distances.h"

namespace relocus {

// The distances of the instance's space. The arguments must outlive the result. Without a space,
// every distance is 0.
std::unique_ptr<Distances> MakeDistances(const Instance& instance, Stop& stop);

}  // namespace relocus
