#pragma once

#include <string>

#include "client/cli/help/program.h"

namespace relocus::cli::help {

// The commands and their flags as JSON, from which the build makes the Python package's functions.
std::string Description(const Program& program);

}  // namespace relocus::cli::help
