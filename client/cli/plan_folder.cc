#include "client/cli/plan_folder.h"

#include <filesystem>
#include <future>

#include "absl/strings/str_join.h"
#include "client/cli/figures_json.h"
#include "client/cli/for_python.h"
#include "client/cli/reading.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/plans/json.h"
#include "client/io/plans/moves.h"
#include "client/io/plans/plan_files.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"
#include "client/report/geojson.h"
#include "client/report/report.h"

namespace relocus::cli {
namespace {

namespace fs = std::filesystem;

class Writer {
 public:
  Writer(const Task& task, const Found& found)
      : task_(task), found_(found), instance_(found.request.instance()), legend_(task.legend()) {
    legend_.AddRoutes(instance_, found.response.solution());
  }

  const io::Legend& legend() const { return legend_; }

  // All but the report. Returns the names of the files.
  std::vector<std::string> ToFolder(const fs::path& out) const {
    const v1::SolveResponse& response = found_.response;
    std::vector<std::string> written;
    const auto write = [&](const std::string& name, const std::string& content) {
      io::WriteFile(out / name, content);
      written.push_back(name);
    };
    for (const OutputTable& table : Tables()) {
      if (table.readers != OutputTable::kPython) write(table.name + ".csv", io::CsvOf(Fill(table)));
    }
    if (!task_.off_streets.empty()) write("off_streets.csv", task_.off_streets);
    if (report::FitsGeoJson(legend_)) {
      if (!legend_.members)
        write("schedule.geojson", report::ScheduleGeoJson(instance_, legend_, response));
      write(legend_.members ? "groups.geojson" : "assignments.geojson",
            report::AssignmentsGeoJson(instance_, legend_, response));
    }
    if (!legend_.Credit().empty()) write(io::kCreditFile, legend_.Credit() + "\n");
    // The request that was read from this very folder stays as its user wrote it.
    if (std::error_code ignored; !fs::equivalent(task_.file, out / "request.json", ignored)) {
      write("request.json", io::ToJson(found_.request));
      write("names.csv", io::NamesCsv(instance_, legend_));
      // An earlier plan's record must not pass for this one's.
      task_.reading
          ? write(kReadingFile,
                  ReadingJson(KeepFiles(*task_.reading, out, /*streets=*/true, written), out))
          : void(fs::remove(out / kReadingFile, ignored));
    }
    return written;
  }

  // All but the report and the answer itself.
  PythonAnswer ToPython(const fs::path& folder, const std::string& among) const {
    const v1::SolveResponse& response = found_.response;
    PythonAnswer answer(folder);
    for (const OutputTable& table : Tables()) {
      const bool by_row = table.name == "assignments" || table.name == "missed";
      if (table.readers != OutputTable::kFolder)
        answer.AddTable(table.name, by_row && task_.of_frame, Fill(table));
    }
    answer.SetNames(instance_, legend_, task_.notes);
    frames::Answer& message = answer.message();
    message.set_objective(response.objective());
    message.set_lower_bound(response.lower_bound());
    message.set_gap(response.gap());
    message.set_headline(OneLine(response, {}, among));
    const io::Comparison& comparison = found_.comparison;
    message.set_figures(
        FiguresJson(comparison, comparison.Find(io::kNeverMoving), comparison.standard()));
    v1::EvaluateRequest solved;
    *solved.mutable_instance() = instance_;
    *solved.mutable_solution() = response.solution();
    io::WriteFile(folder / kSolvedFile, solved.SerializeAsString());
    io::WriteFile(folder / "schedule.csv", io::CsvOf(Fill(Tables()[0])));
    io::WriteFile(folder / "names.csv", io::NamesCsv(instance_, legend_));
    if (std::vector<std::string> copies; task_.reading)
      io::WriteFile(folder / kReadingFile,
                    ReadingJson(KeepFiles(*task_.reading, folder, /*streets=*/false, copies),
                                folder, /*movable=*/true));
    return answer;
  }

 private:
  // The schedule comes first.
  std::vector<OutputTable> Tables() const {
    const auto of_plan = [&](auto fill) {
      return [this, fill](const v1::SolveResponse& response, const io::Ruler& /*ruler*/,
                          io::Sheet& sheet) { fill(instance_, legend_, response, sheet); };
    };
    const auto unless = [](bool unwritten) {
      return unwritten ? OutputTable::kPython : OutputTable::kAll;
    };
    std::vector<OutputTable> tables = {
        {"schedule", of_plan(io::FillSchedule), unless(legend_.members)},
        {"moves", of_plan(io::FillMoves), unless(!io::FleetOf(instance_).moves)}};
    tables.insert(tables.end(), task_.tables.begin(), task_.tables.end());
    return tables;
  }

  std::function<void(io::Sheet&)> Fill(const OutputTable& table) const {
    return std::bind_front(table.fill, std::cref(found_.response),
                           std::cref(found_.comparison.ruler()));
  }

  const Task& task_;
  const Found& found_;
  const v1::Instance& instance_;
  io::Legend legend_;
};

}  // namespace

std::string WritePlan(const CommonFlags& common, const std::string& out, const Task& task,
                      const Found& found, const report::Backdrop& backdrop, report::Story story) {
  const Writer writer(task, found);
  const std::string among = story.among;
  // It takes as long as all other files, of which none uses the streets.
  io::Notes drawing;
  std::future<std::string> drawn = std::async(std::launch::async, [&] {
    return report::PlanPage(found.comparison, writer.legend(), found.response, backdrop,
                            std::move(story), drawing);
  });
  const bool to_folder = out != common.python;
  const std::vector<std::string> written =
      to_folder ? writer.ToFolder(out) : std::vector<std::string>();
  const std::optional<PythonAnswer> answer =
      common.python.empty() ? std::nullopt : std::optional(writer.ToPython(common.python, among));
  const std::string page = drawn.get();
  const fs::path report = fs::path(out) / "report.html";
  if (to_folder) io::WriteFile(report, page);
  PrintWarnings(drawing);
  if (answer) answer->Write(page);
  if (!to_folder) return "";
  return absl::StrCat("Wrote ", io::Printable(report.string()), ", and beside it ",
                      absl::StrJoin(written, ", "), ".");
}

}  // namespace relocus::cli
