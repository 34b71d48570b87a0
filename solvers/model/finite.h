#pragma once

#include <optional>
#include <string>

#include "solvers/model/instance.h"

namespace relocus {

// The path of a field that leaves no way between two points of a valid instance, if there is one.
// Takes time linear in the size of the instance.
std::optional<std::string> FindNoWay(const Instance& instance);

}  // namespace relocus
