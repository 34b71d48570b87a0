// What the commands that plan from the user's own files have in common.
#pragma once

#include "client/cli/plan_folder.h"
#include "client/io/scenario/scenario.h"

namespace relocus::cli {

// For the Story of a command that has read `file`.
std::vector<std::string> PathsOf(const std::string& file, const PlanFlags& plan);

// Solves it, and writes its files and the report to the folder of --out.
ExitCode PlanAndWrite(const CommonFlags& common, const SolveFlags& flags, const Task& task,
                      const PlanFlags& plan);

// The same for a scenario whose problem is set, or a sweep over its k.
ExitCode PlanScenario(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                      io::Scenario& scenario, const io::Notes& notes);

ExitCode RunSweep(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                  const io::Scenario& scenario, const io::Notes& notes);

}  // namespace relocus::cli
