#pragma once

#include <cstddef>
#include <memory>

#include "solvers/space/distances.h"

namespace relocus {

// Distances in the instance's graph.
//
// If they fit in `cache_bytes`, the distances from a site to the points that the instance names are
// kept once computed. Otherwise each query searches afresh, and stops at its last target.
std::unique_ptr<Distances> ShortestPaths(const Instance& instance, Stop& stop,
                                         size_t cache_bytes = size_t{512} << 20);

// Whether `graph` joins all the clients, sites and initial points of `instance`.
bool Connected(const Instance& instance, const Graph& graph, Stop& stop);

}  // namespace relocus
