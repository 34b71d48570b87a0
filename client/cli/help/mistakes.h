// What to say of a word that the command line does not know.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/cli/help/program.h"

namespace relocus::cli::help {

// The words that the parser could not place.
struct Leftovers {
  std::vector<std::string> before;  // Before the command, or all if there is none.
  std::string command;
  std::vector<std::string> after;
};

std::string UnknownCommand(const Program& program, const std::string& word);

// The error for the first unknown command or flag, if there is one.
std::optional<std::string> Mistake(const Program& program, const Leftovers& words);

// Only a server knows its solvers, and it lists them when it refuses a name. Adds the nearest to
// such a message, and returns any other as it is.
std::string WithNearestSolver(const std::string& message);

}  // namespace relocus::cli::help
