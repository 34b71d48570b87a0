#include "client/cli/planning.h"

#include <cmath>

#include "client/cli/refining.h"
#include "client/cli/scenario_planner.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/plans/plan_files.h"
#include "client/io/table/files.h"

namespace relocus::cli {
namespace {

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
      return WritePlan(common, out, task, {request, response, comparison}, backdrop,
                       std::move(story));
    return common.json || task.tables.empty() ? ""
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
  task.tables = {{"assignments", std::bind_front(io::FillAssignments, std::cref(scenario))}};
  if (io::AllowsUnserved(scenario.instance))
    task.tables.push_back({"outliers",
                           [&](const v1::SolveResponse& response, const io::Ruler& /*ruler*/,
                               io::Sheet& sheet) { io::FillOutliers(scenario, response, sheet); },
                           OutputTable::kFolder});
  task.of_frame =
      scenario.events.table.is_frame() && plan.scenario.format != io::Format::kDistances;
  task.off_streets = scenario.off_streets;
  task.names = NamesOf(scenario);
  task.reading = plan.reading;
  ScenarioPlanner planner(plan, scenario);
  if (io::RadiusOf(scenario.instance))
    task.tables.push_back({"missed", [&](const v1::SolveResponse& response,
                                         const io::Ruler& /*ruler*/, io::Sheet& sheet) {
                             io::FillMissed(scenario, response.solution(),
                                            planner.MissesOf(response.solution()), sheet);
                           }});
  task.method = {std::bind_front(&ScenarioPlanner::Solve, &planner),
                 std::bind_front(SitesOf, std::cref(scenario)),
                 std::bind_front(&ScenarioPlanner::Appraise, &planner)};
  task.method.calendar = scenario.calendar;
  return PlanAndWrite(common, flags, task, plan);
}

}  // namespace relocus::cli
