#include "client/cli/planning.h"

#include <filesystem>

#include "client/cli/solving.h"
#include "client/io/files.h"
#include "client/io/plan_files.h"
#include "client/io/text.h"

namespace relocus::cli {

ExitCode PlanScenario(const CommonFlags& common, const SolveFlags& flags, const std::string& out,
                      const io::Scenario& scenario, const io::Notes& notes) {
  if (!out.empty()) io::PrepareFolder(out);
  v1::SolveRequest request;
  *request.mutable_instance() = scenario.instance;
  const auto save = [&](const v1::SolveResponse& response) -> std::string {
    if (out.empty())
      return common.json ? "" : "Add --out FOLDER to write the schedule and the assignments.";
    const std::string schedule = std::filesystem::path(out) / "schedule.csv";
    const std::string assignments = std::filesystem::path(out) / "assignments.csv";
    io::WriteFile(schedule, io::ScheduleCsv(scenario, response));
    io::WriteFile(assignments, io::AssignmentsCsv(scenario, response));
    return absl::StrCat("Wrote ", io::Printable(schedule), " and ", io::Printable(assignments),
                        ".");
  };
  return SolveAndReport(common, flags, std::move(request), notes, save);
}

}  // namespace relocus::cli
