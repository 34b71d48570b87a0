// The flags of the solving commands.
#pragma once

#include <string>
#include <vector>

#include "client/cli/commands.h"

namespace CLI {  // NOLINT(readability-identifier-naming): the library's name.
class App;
}

namespace relocus::cli {

// A command that plans from a CSV file.
struct PlanCommand {
  std::string name;
  std::string help;
  void (*add_flags)(CLI::App&, PlanFlags&);
  ExitCode (*run)(const CommonFlags&, const SolveFlags&, const PlanFlags&);
};

std::vector<PlanCommand> PlanCommands();

void AddCommonFlags(CLI::App& app, CommonFlags& common);
void AddSolveFlags(CLI::App& app, SolveFlags& flags, bool batch = false);

}  // namespace relocus::cli
