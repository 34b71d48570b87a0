#include "client/cli/planning.h"

#include <cmath>
#include <filesystem>
#include <future>

#include "absl/strings/str_join.h"
#include "client/cli/reading.h"
#include "client/cli/refining.h"
#include "client/cli/scenario_planner.h"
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

std::string WriteAll(const Task& task, const v1::SolveRequest& request,
                     const v1::SolveResponse& response, const io::Comparison& comparison,
                     const report::Backdrop& backdrop, report::Story story,
                     const std::filesystem::path& out) {
  const v1::Instance& instance = request.instance();
  io::Legend legend = task.legend();
  legend.AddRoutes(instance, response.solution());
  // It takes as long as all other files, of which none uses the streets.
  io::Notes drawing;
  std::future<std::string> page = std::async(std::launch::async, [&] {
    return report::PlanPage(comparison, legend, response, backdrop, std::move(story), drawing);
  });
  std::vector<std::string> written;
  const auto write = [&](const std::string& name, const std::string& content) {
    io::WriteFile(out / name, content);
    written.push_back(name);
  };
  if (!legend.members) write("schedule.csv", io::ScheduleCsv(instance, legend, response));
  if (io::FleetOf(instance).moves) write("moves.csv", io::MovesCsv(instance, legend, response));
  for (const OutputFile& file : task.files)
    write(file.name, file.content(response, comparison.ruler()));
  if (report::FitsGeoJson(legend)) {
    if (!legend.members)
      write("schedule.geojson", report::ScheduleGeoJson(instance, legend, response));
    write(legend.members ? "groups.geojson" : "assignments.geojson",
          report::AssignmentsGeoJson(instance, legend, response));
  }
  if (!legend.Credit().empty()) write(io::kCreditFile, legend.Credit() + "\n");
  // The request that was read from this very folder stays as its user wrote it.
  if (std::error_code ignored;
      !std::filesystem::equivalent(task.file, out / "request.json", ignored)) {
    write("request.json", io::ToJson(request));
    write("names.csv", io::NamesCsv(instance, legend));
    // An earlier plan's record must not pass for this one's.
    task.reading ? write(kReadingFile, ReadingJson(KeepStreets(*task.reading, out, written), out))
                 : void(std::filesystem::remove(out / kReadingFile, ignored));
  }
  io::WriteFile(out / "report.html", page.get());
  PrintWarnings(drawing);
  return absl::StrCat("Wrote ", io::Printable((out / "report.html").string()), ", and beside it ",
                      absl::StrJoin(written, ", "), ".");
}

// A solver that is asked for by name may take no pairs, so it gets whole tables where those fit.
void FillTables(v1::Instance& instance) {
  const int sites = instance.steps(0).sites_size();
  double entries = 0;
  for (const v1::Step& step : instance.steps()) entries += 1.0 * step.clients_size() * sites;
  for (v1::Step& step : *instance.mutable_steps()) {
    if (!step.has_pairs() || entries > io::kMostDistances) continue;
    const v1::Pairs& pairs = step.pairs();
    step.mutable_distances()->Resize(step.clients_size() * sites, HUGE_VAL);
    for (int p = 0; p < pairs.distances_size(); ++p)
      step.set_distances(pairs.clients(p) * sites + pairs.sites(p), pairs.distances(p));
    step.clear_pairs();
  }
}

}  // namespace

std::vector<std::string> PathsOf(const std::string& file, const PlanFlags& plan) {
  const io::ScenarioOptions& options = plan.scenario;
  std::vector<std::string> paths = {file,
                                    options.sites_file,
                                    options.fleet_file,
                                    options.existing_file,
                                    options.distances_file,
                                    options.compare_file,
                                    options.roads.file,
                                    options.roads.speeds_file,
                                    plan.on_duty.value_or(""),
                                    plan.from_plan};
  paths.insert(paths.end(), plan.backdrops.begin(), plan.backdrops.end());
  return paths;
}

ExitCode PlanAndWrite(const CommonFlags& common, const SolveFlags& flags, const Task& task,
                      const PlanFlags& plan) {
  const std::string& out = plan.out;
  if (!out.empty()) io::PrepareFolder(out);
  io::Notes read = task.notes;
  const report::Backdrop backdrop(plan.backdrops,
                                  plan.backdrops.empty() ? io::Surface() : task.legend().surface,
                                  plan.scenario.files, read);
  Names names = task.names;
  names.distance_unit = DistanceUnit(task.request.instance(), names.measure, plan.scenario.unit);
  Method method = task.method;
  method.save = [&](const v1::SolveRequest& request, const v1::SolveResponse& response,
                    const io::Comparison& comparison, report::Story story) -> std::string {
    story.paths = PathsOf(task.file, plan);
    if (!out.empty())
      return WriteAll(task, request, response, comparison, backdrop, std::move(story), out);
    return common.json || task.files.empty() ? ""
                                             : "Add --out FOLDER to write the plan and a report.";
  };
  return SolveAndReport(common, flags, plan, task.request, read, names, method);
}

ExitCode PlanScenario(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                      io::Scenario& scenario, const io::Notes& notes) {
  if (flags.solver.value_or("auto") != "auto") FillTables(scenario.instance);
  if (plan.ks.size() > 1) return RunSweep(common, flags, plan, scenario, notes);
  v1::SolveRequest request;
  *request.mutable_instance() = scenario.instance;
  scenario.legend = scenario.LegendAt(scenario.k);
  Task task = {plan.scenario.file, request, notes, [&] { return scenario.legend; }};
  task.files = {{"assignments.csv", std::bind_front(io::AssignmentsCsv, std::cref(scenario))}};
  if (io::AllowsUnserved(scenario.instance))
    task.files.push_back(
        {"outliers.csv", [&](const v1::SolveResponse& response, const io::Ruler& /*ruler*/) {
           return io::OutliersCsv(scenario, response);
         }});
  if (!scenario.off_streets.empty())
    task.files.push_back(
        {"off_streets.csv", [&](const v1::SolveResponse& /*response*/, const io::Ruler& /*ruler*/) {
           return scenario.off_streets;
         }});
  task.names = NamesOf(scenario);
  task.reading = plan.reading;
  ScenarioPlanner planner(plan, scenario);
  if (io::RadiusOf(scenario.instance))
    task.files.push_back(
        {"missed.csv", [&](const v1::SolveResponse& response, const io::Ruler& /*ruler*/) {
           return io::MissedCsv(scenario, response.solution(),
                                planner.MissesOf(response.solution()));
         }});
  task.method = {std::bind_front(&ScenarioPlanner::Solve, &planner),
                 std::bind_front(SitesOf, std::cref(scenario)),
                 std::bind_front(&ScenarioPlanner::Appraise, &planner)};
  task.method.calendar = scenario.calendar;
  return PlanAndWrite(common, flags, task, plan);
}

}  // namespace relocus::cli
