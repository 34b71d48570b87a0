// What the commands that plan from a CSV file have in common.
#pragma once

#include <functional>

#include "client/cli/commands.h"
#include "client/cli/summary.h"
#include "client/io/scenario.h"

namespace relocus::cli {

struct OutputFile {
  std::string name;  // Without ".csv".
  std::function<std::string(const v1::SolveResponse&)> content;
};

// Solves the instance, and writes `files` to the folder `out` if one is named.
ExitCode PlanAndWrite(const CommonFlags& common, const SolveFlags& flags,
                      const v1::Instance& instance, const io::Notes& notes, const Names& names,
                      const std::string& out, const std::vector<OutputFile>& files);

// The same for a scenario whose problem is set, with its usual files.
ExitCode PlanScenario(const CommonFlags& common, const SolveFlags& flags, const std::string& out,
                      const io::Scenario& scenario, const io::Notes& notes);

}  // namespace relocus::cli
