#pragma once

#include <string>
#include <vector>

namespace relocus::cli {

// Each once. A server may have plugins besides.
std::vector<std::string> BuiltInSolverNames();

}  // namespace relocus::cli
