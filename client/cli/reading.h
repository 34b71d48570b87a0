// How a plan's files were read, kept as the flags that said so. A later file is read by the same.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "client/io/read/scenario_options.h"
#include "client/io/table/bad_input.h"

namespace CLI {  // NOLINT(readability-identifier-naming): the library's name.
class App;
}

namespace relocus::cli {

inline constexpr char kReadingFile[] = "reading.json";

// Adds every such flag.
void AddAllReadingFlags(CLI::App& app, io::ScenarioOptions& scenario);

// Those that a parsed command was given, each as "--flag=value" or "--flag".
std::vector<std::string> GivenReadingFlags(const CLI::App& command);

// Copies into the folder the data frames, which last no longer than this run, and with `streets`
// the files of --roads and --speeds, so that a later file needs no other. It adds their names there
// to `written`, and returns the flags that name the copies.
std::vector<std::string> KeepFiles(std::vector<std::string> flags,
                                   const std::filesystem::path& folder, bool streets,
                                   std::vector<std::string>& written);

// The text of the folder's record. Paths in it lead from the folder, except that for one which is
// `movable` those that leave it are absolute.
std::string ReadingJson(const std::vector<std::string>& flags, const std::filesystem::path& folder,
                        bool movable = false);

// Nothing if the folder has no record. Throws BadInput.
std::optional<std::vector<std::string>> RecordedReadingFlags(const std::filesystem::path& folder);

// A flag that is `given` replaces the recorded ones of its name, and a condition those on its
// column.
std::vector<std::string> Overruled(std::vector<std::string> recorded,
                                   const std::vector<std::string>& given);

// Throws BadInput.
io::ScenarioOptions ParseReadingFlags(std::vector<std::string> flags);

}  // namespace relocus::cli
