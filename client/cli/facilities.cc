#include "client/cli/planning.h"

namespace relocus::cli {

namespace {

std::vector<double> RankWeights(const PlanFlags& plan) {
  if (plan.worst == 0) return plan.rank_weights;
  std::vector<double> weights(plan.worst, plan.worst_weight.value_or(1));
  weights.push_back(plan.worst_weight ? 1 : 0);
  return weights;
}

}  // namespace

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
  if (const std::vector<double> weights = RankWeights(plan); !weights.empty()) {
    problem.add_rank_weights()->mutable_values()->Add(weights.begin(), weights.end());
  }
  return PlanScenario(common, flags, plan.out, scenario, notes);
}

}  // namespace relocus::cli
