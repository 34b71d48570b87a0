#pragma once

#include <optional>
#include <string>

#include "absl/status/status.h"
#include "solvers/model/instance.h"
#include "solvers/support/stop.h"

namespace relocus {

// Whether `graph` joins all the clients, sites and initial points of `instance`.
bool Connected(const Instance& instance, const Graph& graph, Stop& stop);

// The path of a field that leaves no way between two points of a valid instance, if there is one.
// Takes time linear in the size of the instance.
std::optional<std::string> FindNoWay(const Instance& instance);

// For a solver that may send a client to any site: OK, or UNIMPLEMENTED with that field.
absl::Status RequireWays(const Instance& instance, std::string_view solver);

}  // namespace relocus
