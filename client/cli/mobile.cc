#include "client/cli/planning.h"

namespace relocus::cli {

ExitCode RunMobile(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Scenario scenario = io::ReadScenario(plan.scenario, 0, notes);
  v1::MobileFacilityLocation& problem = *scenario.instance.mutable_mobile_facility_location();
  problem.mutable_initial_points()->Add(scenario.initial_points.begin(),
                                        scenario.initial_points.end());
  for (const double weight : scenario.movement_weights)
    problem.add_movement_weights(weight * plan.movement_weight);
  return PlanScenario(common, flags, plan.out, scenario, notes);
}

}  // namespace relocus::cli
