// Scripts that complete commands, flags, choices and paths. None runs the program.
#pragma once

#include <string>

#include "client/cli/help/program.h"

namespace relocus::cli::help {

std::string BashCompletion(const Program& program);
std::string ZshCompletion(const Program& program);
std::string FishCompletion(const Program& program);

}  // namespace relocus::cli::help
