// relocus facility-location and relocus sum-of-radii.
#include "client/cli/planning.h"
#include "client/io/group_costs.h"
#include "client/io/group_files.h"
#include "client/io/text.h"

namespace relocus::cli {
namespace {

template <typename Problem>
void SetCosts(const PlanFlags& plan, const io::GroupCosts& usual, int steps, Problem& problem,
              io::Notes& notes) {
  // A site that is paid once serves for all steps.
  const double periods = plan.open_once ? steps : 1;
  const double opening = plan.opening_cost.value_or(io::RoundCost(usual.opening * periods));
  const double switching = plan.switching_cost.value_or(
      io::RoundCost((opening > 0 ? opening / periods : usual.opening) * usual.switching_share));
  problem.add_opening_costs()->add_values(opening);
  problem.set_switching_cost(switching);
  const std::string chosen =
      absl::StrCat(plan.opening_cost ? "" : " --opening-cost " + io::Exact(opening),
                   plan.switching_cost ? "" : " --switching-cost " + io::Exact(switching));
  if (!chosen.empty()) notes.facts.push_back("Chosen from the data:" + chosen);
}

ExitCode PlanGroups(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                    const io::Members& members, const io::Notes& notes) {
  const auto groups = [&](const v1::SolveResponse& response) {
    return io::GroupsCsv(members, response.solution());
  };
  const auto changes = [&](const v1::SolveResponse& response) {
    return io::ChangesCsv(members, response.solution());
  };
  return PlanAndWrite(common, flags, members.instance, notes, {}, plan.out,
                      {{"groups", groups}, {"changes", changes}});
}

}  // namespace

ExitCode RunFacilityLocation(const CommonFlags& common, const SolveFlags& flags,
                             const PlanFlags& plan) {
  io::Notes notes;
  io::Members members = io::ReadMembers(plan.scenario, notes);
  v1::DynamicFacilityLocation& problem = *members.instance.mutable_dynamic_facility_location();
  problem.set_open_once(plan.open_once);
  SetCosts(plan, io::FacilityLocationCosts(members), members.instance.steps_size(), problem, notes);
  return PlanGroups(common, flags, plan, members, notes);
}

ExitCode RunSumOfRadii(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Members members = io::ReadMembers(plan.scenario, notes);
  SetCosts(plan, io::SumOfRadiiCosts(members), members.instance.steps_size(),
           *members.instance.mutable_dynamic_sum_of_radii(), notes);
  return PlanGroups(common, flags, plan, members, notes);
}

}  // namespace relocus::cli
