#pragma once

#include <string>

#include "solvers/model/instance.h"

namespace relocus::test {

// One line for `relocus solve`, with every digit. For k-median without rank weights, and for
// facility location.
std::string RequestJson(const Instance& instance);

}  // namespace relocus::test
