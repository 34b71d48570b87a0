// relocus batch.
#include <filesystem>
#include <iostream>
#include <map>

#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "client/cli/help/mistakes.h"
#include "client/cli/spread.h"
#include "client/io/plans/json.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

std::vector<std::string> ResponsePaths(const std::vector<std::string>& files,
                                       const std::string& out) {
  std::vector<std::string> paths;
  std::map<std::string, std::string> taken;
  for (const std::string& file : files) {
    const std::string name = std::filesystem::path(file).filename();
    paths.push_back(
        std::filesystem::path(out) /
        absl::StrCat(absl::StripSuffix(absl::StripSuffix(name, ".gz"), ".json"), ".response.json"));
    if (const auto [other, added] = taken.emplace(paths.back(), file); !added)
      throw io::BadInput(io::FileName(other->second), " and ", io::FileName(file),
                         " would both be answered in ", io::Printable(paths.back()));
  }
  return paths;
}

}  // namespace

ExitCode RunBatch(const CommonFlags& common, const SolveFlags& flags,
                  const std::vector<std::string>& files, const std::string& out) {
  if (out.empty() && !common.json) throw io::BadInput("--out or --json is required; see --help");
  const std::vector<std::string> paths = out.empty() ? files : ResponsePaths(files, out);
  if (!out.empty()) io::PrepareFolder(out);
  const auto read = [&](int i) {
    io::Notes notes;
    v1::SolveRequest request;
    io::ParseJson(io::ReadText(files[i], notes), io::FileName(files[i]), request);
    PrintWarnings(notes);
    return request;
  };
  ExitCode worst = kSuccess;
  const auto solve = [](int /*i*/, Caller& caller, v1::SolveRequest& request) {
    return caller.Finish(request);
  };
  Spread(common, flags, files.size(), read, solve, [&](int i, const Answer& answer) {
    std::string entry;
    try {
      const v1::SolveResponse& response = answer();
      const std::string json = io::ToJson(response);
      if (!out.empty()) io::WriteFile(paths[i], json);
      for (const std::string& warning : response.warnings())
        std::cerr << "warning: " << io::FileName(files[i]) << ": " << io::Printable(warning)
                  << '\n';
      if (!response.has_solution() && worst == kSuccess) worst = kNoPlan;
      entry = common.json ? "\"response\":" + json : OneLine(response);
    } catch (const std::exception& error) {
      if (worst == kSuccess || worst == kNoPlan) worst = CodeOf(error);
      entry = common.json ? "\"error\":" + io::JsonText(error.what())
                          : absl::StrCat("failed: ", help::WithNearestSolver(error.what()));
    }
    std::cout << (common.json
                      ? absl::StrCat(i == 0 ? "[" : ",", "{\"file\":", io::JsonText(files[i]), ",",
                                     entry, "}", i + 1 == files.size() ? "]\n" : "")
                      : absl::StrFormat("%-24s %s\n", io::FileName(files[i]), entry))
              << std::flush;
  });
  return worst;
}

}  // namespace relocus::cli
