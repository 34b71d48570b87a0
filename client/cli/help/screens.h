// The help, as a terminal shows it.
#pragma once

#include <string>

#include "client/cli/help/program.h"

namespace relocus::cli::help {

// The columns of the terminal behind a file descriptor, or 80 if it is none.
int WidthOf(int descriptor);

// The commands, by the question that each answers.
std::string Overview(const Program& program, int width);
// Its examples, and then its flags.
std::string CommandHelp(const Command& command, int width);

}  // namespace relocus::cli::help
