#pragma once

#include <cstddef>
#include <memory>

#include "solvers/space/distances.h"

namespace relocus {

// A quarter of the server's memory, and at least 1 GiB. Outside a server's job, 4 GiB.
size_t RoomForRows();

// Distances in the instance's graph.
//
// If they fit in `cache_bytes`, the service distances of a site and those to the other sites are
// kept once computed. Otherwise each query searches afresh, and stops at its last target.
std::unique_ptr<Distances> ShortestPaths(const Instance& instance, Stop& stop, int threads = 1,
                                         size_t cache_bytes = RoomForRows());

// Whether `graph` has a way from each client, site and initial point of `instance` to every other.
bool Connected(const Instance& instance, const Graph& graph, Stop& stop);

}  // namespace relocus
