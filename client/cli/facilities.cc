// The commands that place facilities among the rows of a CSV file.
#include <cmath>

#include "client/cli/planning.h"

namespace relocus::cli {
namespace {

std::vector<double> RankWeights(const PlanFlags& plan) {
  if (plan.worst == 0) return plan.rank_weights;
  std::vector<double> weights(plan.worst, plan.worst_weight.value_or(1));
  weights.push_back(plan.worst_weight ? 1 : 0);
  return weights;
}

// Outliers and minimums count rows, so these must not merge.
io::ScenarioOptions RowByRow(io::ScenarioOptions options) {
  options.merge_rows = false;
  return options;
}

uint32_t OutliersIn(const v1::Step& step, const Outliers& outliers) {
  return outliers.count + std::floor(outliers.share * step.clients_size() * (1 + 1e-12));
}

ExitCode RunLowerBounded(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                         v1::LowerBounded* (v1::Instance::*problem_of)()) {
  io::Notes notes;
  io::ScenarioOptions options = RowByRow(plan.scenario);
  options.min_sizes = true;
  io::Scenario scenario = io::ReadScenario(options, plan.k, notes);
  v1::LowerBounded& problem = *(scenario.instance.*problem_of)();
  problem.set_k(plan.k);
  problem.set_max_outliers(OutliersIn(scenario.instance.steps(0), plan.outliers));
  if (scenario.min_sizes.empty()) problem.add_min_clients(plan.min_size);
  for (const int64_t size : scenario.min_sizes)
    problem.add_min_clients(size < 0 ? plan.min_size : size);
  return PlanScenario(common, flags, plan.out, scenario, notes);
}

}  // namespace

ExitCode RunKMedian(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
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

ExitCode RunKSupplier(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  if (plan.k == 0 && plan.scenario.fleet_file.empty())
    throw io::BadInput("--k or --fleet is required; see --help");
  io::Notes notes;
  io::Scenario scenario = io::ReadScenario(RowByRow(plan.scenario), plan.k, notes);
  v1::DynamicKSupplier& problem = *scenario.instance.mutable_dynamic_k_supplier();
  problem.set_k(plan.k > 0 ? plan.k : scenario.initial_points.size());
  if (plan.max_move) problem.set_max_move(*plan.max_move);
  for (const v1::Step& step : scenario.instance.steps())
    problem.add_max_outliers(OutliersIn(step, plan.outliers));
  problem.mutable_initial_points()->Add(scenario.initial_points.begin(),
                                        scenario.initial_points.end());
  problem.mutable_existing_points()->Add(scenario.existing_points.begin(),
                                         scenario.existing_points.end());
  return PlanScenario(common, flags, plan.out, scenario, notes);
}

ExitCode RunLbSupplier(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  return RunLowerBounded(common, flags, plan, &v1::Instance::mutable_lower_bounded_k_supplier);
}

ExitCode RunLbRadii(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  return RunLowerBounded(common, flags, plan, &v1::Instance::mutable_lower_bounded_sum_of_radii);
}

ExitCode RunMinLoad(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Scenario scenario = io::ReadScenario(plan.scenario, plan.k, notes);
  const io::Places& events = scenario.events;
  for (int e = 0; plan.split_demand && e < events.size(); ++e) {
    if (events.weights[e] == std::floor(events.weights[e])) continue;
    throw io::BadInput(events.table.file_name(), ", line ", events.line(e),
                       ": --split-demand needs whole weights");
  }
  scenario.instance.mutable_min_load()->set_k(plan.k);
  scenario.instance.mutable_min_load()->set_split_demand(plan.split_demand);
  return PlanScenario(common, flags, plan.out, scenario, notes);
}

}  // namespace relocus::cli
