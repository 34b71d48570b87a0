// The flags that say how the user's files are read.
#pragma once

#include "client/cli/commands.h"

namespace CLI {  // NOLINT(readability-identifier-naming): the library's name.
class App;
}

namespace relocus::cli {

// The main file, its positions, the sites and the distances.
void AddClientFlags(
    CLI::App& app, PlanFlags& plan,
    const std::string& file_help = "A file with a row for each call, order or visit");
void AddWeightColumn(CLI::App& app, PlanFlags& plan);
void AddTimeColumns(CLI::App& app, io::ScenarioOptions& scenario);
void AddStepFlags(CLI::App& app, io::ScenarioOptions& scenario);

}  // namespace relocus::cli
