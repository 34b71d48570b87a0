#include "client/cli/planning.h"

namespace relocus::cli {

ExitCode RunKMedian(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  if (!plan.scenario.time_columns.empty() && !plan.scenario.step &&
      plan.scenario.fold == io::Fold::kNone) {
    throw io::BadInput("--time-column: is of no use without --step or --fold");
  }
  io::Notes notes;
  io::Scenario scenario = io::ReadScenario(plan.scenario, plan.k, notes);
  v1::DynamicKMedian& problem = *scenario.instance.mutable_dynamic_k_median();
  problem.set_k(plan.k);
  problem.set_movement_weight(plan.movement_weight);
  return PlanScenario(common, flags, plan.out, scenario, notes);
}

}  // namespace relocus::cli
