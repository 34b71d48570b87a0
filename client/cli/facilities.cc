// The commands that place facilities among the rows of a CSV file.
#include <cmath>
#include <set>

#include "client/cli/planning.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/scenario/duty.h"
#include "client/io/scenario/scenario_in.h"
#include "client/io/scenario/sizes.h"
#include "client/io/table/text.h"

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

// A sweep has the sites of its largest k throughout.
io::Scenario ReadWithK(const PlanFlags& plan, const io::ScenarioOptions& options,
                       io::Notes& notes) {
  io::Scenario scenario = io::ReadScenario(options, plan.ks.empty() ? 0 : plan.ks.back(), notes);
  if (scenario.k == 0) throw io::BadInput("--k is required; see --help");
  return scenario;
}

void RequireMoves(const io::Scenario& scenario, const char* otherwise) {
  if (!scenario.measures_moves)
    throw io::BadInput(
        "moves cannot be measured: list the distances between the sites too, give --sites their "
        "positions, or ",
        otherwise);
}

// Without --k or --fleet, k is the most on duty.
template <typename Problem>
io::Scenario ReadFleet(const PlanFlags& plan, io::ScenarioOptions options,
                       Problem* (v1::Instance::*problem_of)(), io::Notes& notes) {
  if (plan.cyclic && !options.fleet_file.empty())
    throw io::BadInput(
        "--cyclic: a plan that repeats starts where it ends, so it takes --k and not --fleet");
  options.required_sites = true;
  io::Scenario scenario =
      plan.on_duty ? io::ReadScenario(options, plan.ks.empty() ? 0 : plan.ks.back(), notes)
                   : ReadWithK(plan, options, notes);
  Problem& problem = *(scenario.instance.*problem_of)();
  if (plan.on_duty) {
    const std::vector<uint32_t> counts =
        io::ReadDuty(*plan.on_duty, scenario, options.files, notes);
    const auto most = std::ranges::max_element(counts);
    if (plan.ks.empty() && options.fleet_file.empty()) scenario.k = std::max<int>(*most, 1);
    if (*most > scenario.k)
      throw io::BadInput(
          "--on-duty: asks for ", *most,
          counts.size() > 1
              ? " in the step " + io::Quoted(scenario.instance.steps(most - counts.begin()).label())
              : "",
          ", but there are only ", io::Count(scenario.k, "facility", "facilities"));
    problem.mutable_on_duty()->Add(counts.begin(), counts.end());
  }
  problem.set_k(scenario.k);
  problem.mutable_initial_points()->Add(scenario.initial_points.begin(),
                                        scenario.initial_points.end());
  problem.mutable_existing_points()->Add(scenario.existing_points.begin(),
                                         scenario.existing_points.end());
  problem.set_cyclic(plan.cyclic);
  if (plan.max_move) {
    RequireMoves(scenario, "leave out --max-move");
    problem.set_max_move(*plan.max_move);
  }
  return scenario;
}

// For the problems that weigh moves against service.
template <typename Problem>
io::Scenario ReadWeighedFleet(const PlanFlags& plan, const io::ScenarioOptions& options,
                              Problem* (v1::Instance::*problem_of)(), io::Notes& notes) {
  if (!plan.movement_weight && options.fold == io::Fold::kNone)
    throw io::BadInput("--movement-weight auto: holds out whole days or weeks, so it needs --fold");
  io::Scenario scenario = ReadFleet(plan, options, problem_of, notes);
  if (!plan.movement_weight && scenario.calendar.fold == io::Fold::kNone)
    throw io::BadInput(
        "--movement-weight auto: needs rows with times; give their column to --time-column");
  if (plan.movement_weight != 0) RequireMoves(scenario, "say --movement-weight 0");
  if (std::ranges::count(scenario.movement_weights, 1) < scenario.movement_weights.size())
    notes.warnings.emplace_back("the fleet's own movement weights count only in `relocus mobile`");
  io::SetMovementWeight(plan.movement_weight.value_or(1), scenario.instance);
  return scenario;
}

void CheckMedianFlags(const PlanFlags& plan) {
  const bool ranked = !RankWeights(plan).empty();
  if (ranked && plan.unserved_cost)
    throw io::BadInput(
        "--unserved-cost: an unserved row has no rank, so it takes no --worst, --k-center or "
        "--rank-weights");
  if (ranked && !plan.movement_weight)
    throw io::BadInput(
        "--movement-weight auto: goes by the mean distance, so it takes no --worst, --k-center or "
        "--rank-weights");
}

// A sweep balances each k by itself.
void SetLimits(const PlanFlags& plan, io::Scenario& scenario, io::Notes& notes) {
  const io::LimitOptions& options = plan.scenario.limits;
  const std::string limits =
      options.asked()
          ? "capacities, minimums or --balance"
          : "the limits in the files (--capacity none and --min-size none leave them out)";
  if (!RankWeights(plan).empty())
    throw io::BadInput("--worst, --k-center and --rank-weights cannot be combined with ", limits);
  if (!plan.movement_weight)
    throw io::BadInput(
        "--movement-weight auto: sends held-out rows to the nearest facility, so it cannot be "
        "combined with ",
        limits, "; let it choose without them, and give that weight here");
  if (options.balance && plan.unserved_cost)
    throw io::BadInput("--balance: shares out all rows, so it takes no --unserved-cost");
  *scenario.instance.mutable_dynamic_k_median()->mutable_capacities() = *scenario.limits;
  io::AverageOverPeriods(scenario);
  if (!options.balance) return;
  if (scenario.instance.steps_size() > 1) scenario.legend.unit = io::kBalanceUnit;
  if (plan.ks.size() <= 1) notes.facts.push_back(io::Balance(*options.balance, scenario.instance));
}

double RadiusFor(const PlanFlags& plan, const io::Scenario& scenario) {
  if (scenario.covers && plan.radius)
    throw io::BadInput("--radius: a set cover says itself who is in reach, and has no distances");
  if (scenario.covers && plan.within) throw io::BadInput("--within: a set cover has no distances");
  if (!scenario.covers && !plan.radius) throw io::BadInput("--radius is required; see --help");
  return plan.radius.value_or(0);
}

// What exists already is required, and costs nothing.
void SetOpeningCosts(const io::Scenario& scenario, v1::FewestSites& problem) {
  const std::set<int> existing(scenario.existing_sites.begin(), scenario.existing_sites.end());
  problem.mutable_required_sites()->Add(existing.begin(), existing.end());
  if (existing.empty() && scenario.opening_costs.empty()) return;
  for (int site = 0; site < scenario.legend.sites.size(); ++site) {
    const double cost = existing.contains(site)          ? 0
                        : scenario.opening_costs.empty() ? 1
                                                         : scenario.opening_costs[site];
    if (cost < 0)
      throw io::BadInput("--sites: the site ", io::Quoted(scenario.legend.sites[site]),
                         " has no opening cost, but the file has a column for it");
    problem.add_opening_costs(cost);
  }
}

uint32_t OutliersIn(const v1::Step& step, const Outliers& outliers) {
  return outliers.count + std::floor(outliers.share * step.clients_size() * (1 + 1e-12));
}

ExitCode RunLowerBounded(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                         v1::LowerBounded* (v1::Instance::*problem_of)()) {
  io::Notes notes;
  io::ScenarioOptions options = RowByRow(plan.scenario);
  options.min_sizes = true;
  io::Scenario scenario = ReadWithK(plan, options, notes);
  v1::LowerBounded& problem = *(scenario.instance.*problem_of)();
  problem.set_k(scenario.k);
  problem.set_max_outliers(OutliersIn(scenario.instance.steps(0), plan.outliers));
  if (scenario.min_sizes.empty()) problem.add_min_clients(plan.min_size);
  for (const double size : scenario.min_sizes)
    problem.add_min_clients(size < 0 ? plan.min_size : size);
  return PlanScenario(common, flags, plan, scenario, notes);
}

}  // namespace

ExitCode RunKMedian(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  CheckMedianFlags(plan);
  io::ScenarioOptions options = plan.scenario;
  options.limits.taken = true;
  io::Scenario scenario =
      ReadWeighedFleet(plan, options, &v1::Instance::mutable_dynamic_k_median, notes);
  v1::DynamicKMedian& problem = *scenario.instance.mutable_dynamic_k_median();
  if (plan.unserved_cost) problem.set_unserved_cost(*plan.unserved_cost);
  if (const std::vector<double> weights = RankWeights(plan); !weights.empty()) {
    problem.add_rank_weights()->mutable_values()->Add(weights.begin(), weights.end());
  }
  if (scenario.limits) SetLimits(plan, scenario, notes);
  return PlanScenario(common, flags, plan, scenario, notes);
}

ExitCode RunCoverage(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Scenario scenario =
      ReadWeighedFleet(plan, plan.scenario, &v1::Instance::mutable_dynamic_coverage, notes);
  v1::DynamicCoverage& problem = *scenario.instance.mutable_dynamic_coverage();
  problem.set_radius(RadiusFor(plan, scenario));
  const int steps = scenario.instance.steps_size();
  if (plan.busy.size() > 1 && plan.busy.size() != steps)
    throw io::BadInput("--busy: lists ", io::Count(plan.busy.size(), "chance"), " for ",
                       io::Count(steps, "step"), "; give one for all, or one for each");
  problem.mutable_busy()->Add(plan.busy.begin(), plan.busy.end());
  if (!scenario.opening_costs.empty())
    notes.warnings.push_back(scenario.events.table.file_name() +
                             ": its opening costs count in `relocus fewest-sites`, but not here");
  SolveFlags by_demand = flags;
  by_demand.gap = 0;
  by_demand.absolute_gap =
      std::max(flags.absolute_gap.value_or(0),
               flags.gap.value_or(kDefaultGap) * io::DemandOf(scenario.instance));
  return PlanScenario(common, by_demand, plan, scenario, notes);
}

ExitCode RunFewestSites(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::ScenarioOptions options = plan.scenario;
  options.opening_costs = options.required_sites = true;
  options.site_radius = plan.radius;
  io::Scenario scenario = io::ReadScenario(options, 0, notes);
  v1::FewestSites& problem = *scenario.instance.mutable_fewest_sites();
  problem.set_radius(RadiusFor(plan, scenario));
  if (plan.share) problem.set_share(*plan.share);
  SetOpeningCosts(scenario, problem);
  // Here an existing facility is a site like any other, and goes by its name as one.
  for (size_t i = 0; i < scenario.existing_sites.size() && scenario.position_count > 0; ++i)
    scenario.legend.sites[scenario.existing_sites[i]] = scenario.existing_names[i];
  scenario.existing_names.clear();
  return PlanScenario(common, flags, plan, scenario, notes);
}

ExitCode RunMobile(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Scenario scenario = io::ReadScenario(plan.scenario, 0, notes);
  if (plan.movement_weight > 0) RequireMoves(scenario, "say --movement-weight 0");
  v1::MobileFacilityLocation& problem = *scenario.instance.mutable_mobile_facility_location();
  problem.mutable_initial_points()->Add(scenario.initial_points.begin(),
                                        scenario.initial_points.end());
  for (const double weight : scenario.movement_weights)
    problem.add_movement_weights(weight * *plan.movement_weight);
  return PlanScenario(common, flags, plan, scenario, notes);
}

ExitCode RunKSupplier(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Scenario scenario =
      ReadFleet(plan, RowByRow(plan.scenario), &v1::Instance::mutable_dynamic_k_supplier, notes);
  v1::DynamicKSupplier& problem = *scenario.instance.mutable_dynamic_k_supplier();
  for (const v1::Step& step : scenario.instance.steps())
    problem.add_max_outliers(OutliersIn(step, plan.outliers));

  return PlanScenario(common, flags, plan, scenario, notes);
}

ExitCode RunLbSupplier(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  return RunLowerBounded(common, flags, plan, &v1::Instance::mutable_lower_bounded_k_supplier);
}

ExitCode RunLbRadii(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  return RunLowerBounded(common, flags, plan, &v1::Instance::mutable_lower_bounded_sum_of_radii);
}

ExitCode RunMinLoad(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan) {
  io::Notes notes;
  io::Scenario scenario = ReadWithK(plan, plan.scenario, notes);
  const io::Places& events = scenario.events;
  for (int e = 0; plan.split_demand && e < events.size(); ++e) {
    if (events.weights[e] == std::floor(events.weights[e])) continue;
    throw io::BadInput(events.table.file_name(), ", ", events.RowName(e),
                       ": --split-demand needs whole weights");
  }
  scenario.instance.mutable_min_load()->set_k(scenario.k);
  scenario.instance.mutable_min_load()->set_split_demand(plan.split_demand);
  return PlanScenario(common, flags, plan, scenario, notes);
}

}  // namespace relocus::cli
