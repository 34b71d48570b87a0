#pragma once

#include <string_view>

#include "absl/status/status.h"
#include "solvers/model/instance.h"
#include "solvers/support/stop.h"

namespace relocus {

// Whether `graph` joins all the clients, sites and initial points of `instance`.
bool Connected(const Instance& instance, const Graph& graph, Stop& stop);

// For a solver that may send a client to any site: OK, or UNIMPLEMENTED with the field that leaves
// no way between two points. Takes time linear in the size of the instance.
absl::Status RequireWays(const Instance& instance, std::string_view solver);

}  // namespace relocus
