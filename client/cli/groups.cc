// relocus facility-location and relocus sum-of-radii.
#include "client/cli/planning.h"
#include "client/io/plans/group_files.h"
#include "client/io/read/source_in.h"
#include "client/io/scenario/scenario_in.h"
#include "client/io/table/text.h"
#include "client/io/tracks/group_costs.h"
#include "client/io/tracks/sightings.h"

namespace relocus::cli {
namespace {

// `fees` are by site, if a file gives them, and negative where it does not.
template <typename Problem>
void SetCosts(const PlanFlags& plan, const io::GroupCosts& usual, int steps,
              const std::vector<double>& fees, Problem& problem, io::Notes& notes) {
  // A site that is paid once serves for all steps.
  const double periods = plan.open_once ? steps : 1;
  const double opening = plan.opening_cost.value_or(io::RoundCost(usual.opening * periods));
  const double switching = plan.switching_cost.value_or(
      io::RoundCost((opening > 0 ? opening / periods : usual.opening) * usual.switching_share));
  v1::Values& costs = *problem.add_opening_costs();
  for (const double fee : fees) costs.add_values(fee < 0 ? opening : fee);
  if (fees.empty()) costs.add_values(opening);
  problem.set_switching_cost(switching);
  const bool all_given = !fees.empty() && std::ranges::min(fees) >= 0;
  if (all_given && plan.opening_cost)
    throw io::BadInput("--opening-cost: the file gives every site its own");
  const std::string chosen = absl::StrCat(
      plan.opening_cost || all_given ? "" : " --opening-cost " + io::Exact(opening),
      plan.switching_cost || steps == 1 ? "" : " --switching-cost " + io::Exact(switching));
  if (!chosen.empty()) notes.facts.push_back("Chosen from the data:" + chosen);
}

void SetProblem(const PlanFlags& plan, bool radii, const std::vector<double>& fees,
                v1::Instance& instance, io::Notes& notes) {
  if (radii)
    return SetCosts(plan, io::SumOfRadiiCosts(instance), instance.steps_size(), fees,
                    *instance.mutable_dynamic_sum_of_radii(), notes);
  instance.mutable_dynamic_facility_location()->set_open_once(plan.open_once);
  SetCosts(plan, io::FacilityLocationCosts(instance), instance.steps_size(), fees,
           *instance.mutable_dynamic_facility_location(), notes);
}

ExitCode PlanGroups(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                    bool radii) {
  io::Notes notes;
  io::ScenarioOptions options = plan.scenario;
  options.may_be_contacts = options.opening_costs = true;
  options.merge_rows = !radii;
  io::LimitOptions& limits = options.limits;
  limits.taken = !radii;
  const bool limited = limits.asked() || limits.split_demand || !limits.size_column.empty();
  io::Source source = io::ReadSource(options, notes);
  // The customers of warehouses may have dates too.
  if ((limited && !options.sites_file.empty()) || !io::HoldsSightings(source, options)) {
    if (options.step || options.max_gap || !options.time_columns.empty())
      notes.warnings.push_back(source.table.file_name() +
                               ": is neither tracks nor contacts, so it is one step");
    options.step.reset();
    options.time_columns.clear();
    io::Scenario scenario = io::MakeScenario(std::move(source), options, 0, notes);
    SetProblem(plan, radii, scenario.opening_costs, scenario.instance, notes);
    if (scenario.limits)
      *scenario.instance.mutable_dynamic_facility_location()->mutable_capacities() =
          *scenario.limits;
    return PlanScenario(common, flags, plan, scenario, notes);
  }
  if (limited)
    throw io::BadInput(
        "--capacity, --min-size, --size-column and --split-demand take one step, but ",
        source.table.file_name(),
        " is read as tracks or contacts; with --sites its rows are customers");
  if (!(options.sites_file + options.columns.weight).empty() || options.site_count > 0)
    throw io::BadInput(
        "--sites, --site-count and --weight-column do not apply to tracks or contacts, whose "
        "members are the sites");
  if (!options.compare_file.empty())
    throw io::BadInput("--compare: takes stations, but ", source.table.file_name(),
                       " is read as tracks or contacts, whose groups have none");
  io::Members members = io::MakeMembers(std::move(source), options, notes);
  SetProblem(plan, radii, {}, members.instance, notes);
  v1::SolveRequest request;
  *request.mutable_instance() = members.instance;
  Task task = {options.file, request, notes, [&] { return io::LegendOf(members); }};
  const auto of_members = [&](auto fill) {
    return [&members, fill](const v1::SolveResponse& response, const io::Ruler& /*ruler*/,
                            io::Sheet& sheet) { fill(members, response.solution(), sheet); };
  };
  task.tables = {{"groups", of_members(io::FillGroups)},
                 {"changes", of_members(io::FillChanges)},
                 {"assignments", of_members(io::FillSeen), OutputTable::kPython}};
  if (members.roads) task.names.measure = members.roads->measure();
  task.method.among = [](const v1::Instance& /*instance*/) { return "the members as centres"; };
  return PlanAndWrite(common, flags, task, plan);
}

}  // namespace

ExitCode RunFacilityLocation(const CommonFlags& common, const SolveFlags& flags,
                             const PlanFlags& plan) {
  return PlanGroups(common, flags, plan, /*radii=*/false);
}

ExitCode RunSumOfRadii(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  return PlanGroups(common, flags, plan, /*radii=*/true);
}

}  // namespace relocus::cli
