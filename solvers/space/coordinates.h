// Distances from coordinates. The arguments must outlive the result.
#pragma once

#include <memory>

#include "solvers/space/distances.h"

namespace relocus {

std::unique_ptr<Distances> VectorDistances(const Vectors& vectors, Stop& stop);
std::unique_ptr<Distances> GeographicDistances(const Geographic& map, Stop& stop);

}  // namespace relocus
