#pragma once

#include <memory>

#include "solvers/space/distances.h"

namespace relocus {

// The distances of the instance's space. The arguments must outlive the result. Without a space,
// every distance is 0. A graph is searched on up to so many threads.
std::unique_ptr<Distances> MakeDistances(const Instance& instance, Stop& stop, int threads = 1);

}  // namespace relocus
