#pragma once

#include "client/cli/commands.h"
#include "client/io/scenario.h"

namespace relocus::cli {

// Solves a scenario whose problem is set, and writes the plan to the folder `out` if one is named.
ExitCode PlanScenario(const CommonFlags& common, const SolveFlags& flags, const std::string& out,
                      const io::Scenario& scenario, const io::Notes& notes);

}  // namespace relocus::cli
