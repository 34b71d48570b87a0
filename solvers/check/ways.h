#pragma once

#include <string_view>

#include "absl/status/status.h"
#include "solvers/model/instance.h"

namespace relocus {

// For a solver that may send a client to any site: OK, or UNIMPLEMENTED with the field that leaves
// no way between two points. Takes time linear in the size of the instance.
absl::Status RequireWays(const Instance& instance, std::string_view solver);

}  // namespace relocus
