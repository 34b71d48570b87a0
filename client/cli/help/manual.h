#pragma once

#include <string>

#include "client/cli/help/program.h"

namespace relocus::cli::help {

// The page relocus(1), in roff with the man macros.
std::string Manual(const Program& program, const std::string& version);

}  // namespace relocus::cli::help
