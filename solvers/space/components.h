#pragma once

#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"

namespace relocus {

// By point of a valid graph: the number of its strongly connected component, which is below the
// graph's size. Two points share one if there is a way from each to the other.
std::vector<Point> StrongComponents(const Graph& graph, Stop& stop);

}  // namespace relocus
