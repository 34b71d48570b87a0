#include "client/cli/planning.h"

#include <filesystem>

#include "client/cli/solving.h"
#include "client/io/files.h"
#include "client/io/plan_files.h"
#include "client/io/text.h"

namespace relocus::cli {

ExitCode PlanAndWrite(const CommonFlags& common, const SolveFlags& flags,
                      const v1::Instance& instance, const io::Notes& notes, const Names& names,
                      const std::string& out, const std::vector<OutputFile>& files) {
  if (!out.empty()) io::PrepareFolder(out);
  v1::SolveRequest request;
  *request.mutable_instance() = instance;
  const auto save = [&](const v1::SolveResponse& response) -> std::string {
    if (out.empty() && common.json) return "";
    std::string line = out.empty() ? "Add --out FOLDER to write " : "Wrote ";
    for (const OutputFile& file : files) {
      const std::string path = std::filesystem::path(out) / (file.name + ".csv");
      if (!out.empty()) io::WriteFile(path, file.content(response));
      absl::StrAppend(&line,
                      &file == files.data()    ? ""
                      : &file == &files.back() ? " and "
                                               : ", ",
                      out.empty() ? "the " + file.name : io::Printable(path));
    }
    return line + ".";
  };
  return SolveAndReport(common, flags, std::move(request), notes, names, save);
}

ExitCode PlanScenario(const CommonFlags& common, const SolveFlags& flags, const std::string& out,
                      const io::Scenario& scenario, const io::Notes& notes) {
  std::vector<OutputFile> files = {
      {"schedule", std::bind_front(io::ScheduleCsv, std::cref(scenario))},
      {"assignments", std::bind_front(io::AssignmentsCsv, std::cref(scenario))}};
  if (AllowsOutliers(scenario.instance))
    files.push_back({"outliers", std::bind_front(io::OutliersCsv, std::cref(scenario))});
  const Names names = {
      [&](int step, int client) { return scenario.NameClient(step, client); },
      [&](int /*step*/, int site) { return io::Printable(scenario.site_names[site]); }};
  return PlanAndWrite(common, flags, scenario.instance, notes, names, out, files);
}

}  // namespace relocus::cli
