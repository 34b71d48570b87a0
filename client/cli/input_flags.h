// The flags that say how the user's files are read.
#pragma once

#include "client/cli/commands.h"

namespace CLI {  // NOLINT(readability-identifier-naming): the library's name.
class App;
class Option;
}  // namespace CLI

namespace relocus::cli {

// The main file's rows and positions, the sites and the distances.
void AddReadingFlags(CLI::App& app, io::ScenarioOptions& scenario);
// --out, --backdrop and --within.
void AddOutputFlags(CLI::App& app, PlanFlags& plan);
CLI::Option* AddCompareFile(CLI::App& app, std::string& file);
// All of those, and the file itself.
void AddClientFlags(
    CLI::App& app, PlanFlags& plan,
    const std::string& file_help = "A file with a row for each call, order or visit");
CLI::Option* AddFleetFile(CLI::App& app, io::ScenarioOptions& scenario, const std::string& help);
void AddExistingFile(CLI::App& app, io::ScenarioOptions& scenario);
void AddWeightColumn(CLI::App& app, io::ScenarioOptions& scenario);
void AddSizeColumn(CLI::App& app, io::ScenarioOptions& scenario);
void AddTimeColumns(CLI::App& app, io::ScenarioOptions& scenario);
void AddStepLength(CLI::App& app, io::ScenarioOptions& scenario, const std::string& otherwise);
void AddStepFlags(CLI::App& app, io::ScenarioOptions& scenario);

}  // namespace relocus::cli
