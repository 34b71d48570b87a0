#include "client/cli/stored_plan.h"

#include <algorithm>
#include <filesystem>
#include <set>
#include <span>

#include "client/cli/assigning.h"
#include "client/cli/for_python.h"
#include "client/cli/rewording.h"
#include "client/cli/summary.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/json.h"
#include "client/io/plans/plan_files.h"
#include "client/io/plans/schedule_in.h"
#include "client/io/read/containers.h"
#include "client/io/read/source_in.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

namespace fs = std::filesystem;

constexpr absl::Duration kAssigningTime = absl::Seconds(10);
constexpr absl::Duration kLeastTimePerStep = absl::Milliseconds(200);

// The text holds a Solution, or a whole SolveResponse.
v1::Solution ParsePlan(const std::string& text, const std::string& file_name) {
  const std::vector<std::string> keys = io::TopLevelKeys(text);
  v1::SolveResponse response;
  if (std::ranges::count(keys, "solution") + std::ranges::count(keys, "outcome") == 0) {
    io::ParseJson(text, file_name, *response.mutable_solution());
  } else {
    io::ParseJson(text, file_name, response);
  }
  if (!response.has_solution())
    throw io::BadInput(file_name, ": solution: this response holds no plan");
  return response.solution();
}

// The instance of one step with these sites alone.
v1::Instance Restricted(const v1::Instance& instance, const io::PointNumbers& sites) {
  v1::Instance restricted = instance;
  RestrictStep(instance, io::Ruler(instance), 0, sites, restricted);
  v1::LowerBounded* const problem = io::MinimumsOf(restricted);
  if (problem == nullptr || problem->min_clients_size() <= 1) return restricted;
  const io::PointNumbers all = std::exchange(*problem->mutable_min_clients(), {});
  for (const int site : sites) problem->add_min_clients(all[site]);
  return restricted;
}

std::string AsWellAs(const char* what, double gap) {
  return absl::StrCat("Clients are assigned as well as ", what, " allow",
                      gap > 0 ? ", to within " + io::Percent(gap) : "", ".");
}

// Under loads or minimums the nearest facility is not the best, so the assignment is solved for.
// Where there is none, the nearest stays, and shows which rule is broken.
void Reassign(const Connection& connection, const v1::Instance& instance, io::EditedPlan& plan,
              io::Notes& notes) {
  v1::StepSolution& step = *plan.solution.mutable_steps(0);
  const io::PointNumbers sites = step.facilities();
  const io::FleetFacts fleet = io::FleetOf(instance);
  if (fleet.moves || sites.empty() || sites.size() > fleet.k ||
      std::set(sites.begin(), sites.end()).size() < sites.size())
    return;
  v1::SolveRequest request;
  *request.mutable_instance() = Restricted(instance, sites);
  SetTimeLimit(kAssigningTime, *request.mutable_options());
  const v1::SolveResponse best = connection.Take(connection.client().Solve(request));
  if (!best.has_solution()) return;
  step = best.solution().steps(0);
  std::vector<int> idle = std::exchange(plan.lines[0], {});
  for (uint32_t& site : *step.mutable_facilities()) {
    plan.lines[0].push_back(std::exchange(idle[site], 0));
    site = sites[site];
  }
  std::erase(idle, 0);
  notes.facts.push_back(
      AsWellAs("these sites", best.outcome() == v1::OUTCOME_OPTIMAL ? 0 : best.gap()));
  if (!idle.empty())
    notes.warnings.push_back("the best assignment that keeps the rules leaves some sites closed: " +
                             io::RowNames().List(idle));
}

// The schedule with the assignments that --out wrote, so that a plan that was hard to find need not
// be found again. They are only a start, so it is no fault if they are gone or do not fit.
std::optional<v1::Solution> WrittenAssignments(const StoredPlan& stored,
                                               const io::EditedPlan& plan) {
  if (stored.folder.empty()) return std::nullopt;
  try {
    io::Notes unused;
    return io::WithAssignments(plan, io::ReadTable(stored.folder / "assignments.csv", unused),
                               stored.request.instance(), stored.legend, unused)
        .solution;
  } catch (const io::BadInput&) {
    return std::nullopt;
  }
}

void ReassignWithinLimits(const Connection& connection, const StoredPlan& stored,
                          io::EditedPlan& plan, io::Notes& notes) {
  const v1::Instance& instance = stored.request.instance();
  Caller caller =
      Caller(connection, {}, /*quiet=*/true, {})
          .Aside(std::max(kAssigningTime, kLeastTimePerStep * instance.steps_size()), kDefaultGap);
  Assigned assigned =
      AssignWithinLimits(caller, instance, WrittenAssignments(stored, plan), plan.solution);
  if (assigned.failures.empty() && assigned.crowded) return;
  if (assigned.failures.empty())
    return notes.facts.push_back(AsWellAs("these sites and their limits", assigned.gap) +
                                 " --assignments checks your own.");
  constexpr size_t kMostTold = 5;
  const size_t count = assigned.failures.size();
  for (auto& [t, answer] : std::span(assigned.failures).first(std::min(count, kMostTold))) {
    answer.mutable_infeasibility()->set_step(t);
    notes.facts.push_back(
        answer.outcome() == v1::OUTCOME_INFEASIBLE
            ? absl::StrCat("No assignment to these sites keeps the limits", InStep(instance, t),
                           ": ", Reworded(answer.infeasibility(), stored.names(), t), ".")
            : absl::StrCat("No assignment that keeps the limits", InStep(instance, t),
                           " was found in time, and none was ruled out."));
  }
  if (count > kMostTold)
    notes.facts.push_back("None was found in " + io::Count(count - kMostTold, "more step") + ".");
  notes.facts.emplace_back(
      "There each client goes to its nearest facility, which breaks the limits as follows.");
}

void PriceTable(const Connection& connection, const io::Table& table,
                const std::string& assignments, StoredPlan& stored, io::Notes& notes) {
  const v1::Instance& instance = stored.request.instance();
  io::EditedPlan plan = io::ReadEditedPlan(table, instance, stored.legend, notes);
  if (!assignments.empty() && plan.broken.empty())
    plan = io::WithAssignments(std::move(plan), io::ReadTable(assignments, {}, notes), instance,
                               stored.legend, notes);
  v1::EvaluateResponse& price = stored.price = {};
  for (const std::string& rule : plan.broken) {
    if (price.violations_size() < 100) price.add_violations()->set_message(rule);
    price.set_violation_count(plan.broken.size());
  }
  if (!plan.broken.empty()) return;
  if (!plan.assigned)
    io::LimitsOf(instance) != nullptr ? ReassignWithinLimits(connection, stored, plan, notes)
                                      : Reassign(connection, instance, plan, notes);
  *stored.request.mutable_solution() = plan.solution;
  price = connection.Take(connection.client().Evaluate(stored.request));
  for (v1::Violation& violation : *price.mutable_violations()) {
    const std::vector<int>& lines = plan.lines[violation.step()];
    const int line = violation.has_facility() && violation.facility() < lines.size()
                         ? lines[violation.facility()]
                         : 0;
    violation.set_message((line > 0 ? absl::StrCat("line ", line, ": ") : "") +
                          Reworded(violation, stored.names()));
  }
}

void ReadLegend(StoredPlan& plan, io::Notes& notes) {
  plan.legend = io::Legend::Of(plan.request.instance());
  if (std::error_code ignored;
      !plan.folder.empty() && fs::exists(plan.folder / "names.csv", ignored))
    io::ReadNames(io::ReadTable(plan.folder / "names.csv", notes), plan.legend);
}

// From a folder of the Python package, which nobody has edited.
StoredPlan LoadSolved(const Connection& connection, const fs::path& folder, io::Notes& notes) {
  StoredPlan plan;
  plan.folder = folder;
  if (!plan.request.ParseFromString(io::ReadBytes(folder / kSolvedFile)))
    throw io::BadInput(io::FileName(folder / kSolvedFile), ": is damaged");
  plan.price = connection.Take(connection.client().Evaluate(plan.request));
  ReadLegend(plan, notes);
  return plan;
}

}  // namespace

Names StoredPlan::names() const {
  const v1::Instance& instance = request.instance();
  const std::string unit = DistanceUnit(instance, legend.measure);
  if (!from_table) return {.measure = legend.measure, .distance_unit = unit};
  return {[&](int t, int j) {
            return io::Quoted(legend.members ? legend.SiteName(j, 0)
                                             : legend.PointName(instance.steps(t).clients(j)));
          },
          [&](int t, int site) {
            return io::Printable(legend.SiteName(site, io::Ruler(instance).sites(t)[site]));
          },
          [&](int facility) { return io::Quoted(legend.FacilityName(facility)); },
          [&](uint32_t point) { return io::Quoted(legend.SiteNameAt(instance, point)); },
          legend.unit,
          legend.measure,
          unit,
          [&](uint32_t point) { return legend.PositionText(point); }};
}

StoredPlan LoadPlan(const Connection& connection, PlanPaths paths, io::Notes& notes,
                    bool sites_only) {
  if (std::error_code ignored; fs::is_directory(paths.request, ignored)) {
    const fs::path folder = paths.request;
    if (!fs::exists(folder / "request.json", ignored) &&
        fs::exists(folder / kSolvedFile, ignored) && paths.plan.empty())
      return LoadSolved(connection, folder, notes);
    paths.request = folder / "request.json";
    if (paths.plan.empty())
      paths.plan =
          folder / (fs::exists(folder / "schedule.csv", ignored) ? "schedule.csv" : "groups.csv");
  }
  if (paths.plan.empty())
    throw io::BadInput(
        "plan is required, unless the request is a folder that --out wrote; see --help");
  StoredPlan plan;
  if (const fs::path path = paths.request; path.filename() == "request.json")
    plan.folder = path.has_parent_path() ? path.parent_path() : ".";
  v1::SolveRequest solved;
  io::ParseJson(io::ReadText(paths.request, notes), io::FileName(paths.request), solved);
  plan.request.mutable_instance()->Swap(solved.mutable_instance());
  if (sites_only) io::DropLimits(*plan.request.mutable_instance());
  io::Content content = io::OpenFile(paths.plan, "", notes);
  const std::string& text = content.text;
  const size_t first = text.find_first_not_of(" \t\r\n");
  plan.from_table =
      content.table || (first != std::string::npos && text[first] != '{' && text[first] != '[');
  if (!plan.from_table && !paths.assignments.empty())
    throw io::BadInput("--assignments: goes with a schedule, but a plan in JSON has its own");
  if (!plan.from_table)
    *plan.request.mutable_solution() = ParsePlan(text, io::FileName(paths.plan));
  // Without a plan this only validates, which all that follows relies on.
  plan.price = connection.Take(connection.client().Evaluate(plan.request));
  ReadLegend(plan, notes);
  if (plan.from_table && !content.table)
    content.table.emplace(std::move(content.text), content.name, notes);
  if (content.table) PriceTable(connection, *content.table, paths.assignments, plan, notes);
  return plan;
}

}  // namespace relocus::cli
