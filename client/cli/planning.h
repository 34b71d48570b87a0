// What the commands that plan from the user's own files have in common.
#pragma once

#include <functional>
#include <optional>

#include "client/cli/solving.h"
#include "client/io/scenario/scenario.h"

namespace relocus::cli {

struct OutputFile {
  std::string name;
  std::function<std::string(const v1::SolveResponse&, const io::Ruler&)> content;
};

// A request, as the user knows it.
struct Task {
  std::string file;
  const v1::SolveRequest& request;
  const io::Notes& notes;
  // Asked for once the server has found the instance valid.
  std::function<io::Legend()> legend;
  Names names;
  std::vector<OutputFile> files;  // Beside those that every plan gets.
  std::optional<std::vector<std::string>>
      reading;  // The flags by which a later file is to be read.
  Method method;
};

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
