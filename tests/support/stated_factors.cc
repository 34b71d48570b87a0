#include "tests/support/stated_factors.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "absl/strings/match.h"
#include "solvers/model/problem.h"
#include "tests/support/random_instances.h"

namespace relocus::test {
namespace {

std::optional<double> OfFlowRounding(const Instance& instance) {
  const auto* problem = std::get_if<DynamicKMedian>(&instance.problem);
  if (problem == nullptr) return 10;
  const size_t most_steps = problem->initial_points.empty() ? 2 : 1;
  if (problem->movement_weight == 0 || instance.steps.size() <= most_steps) return 82.66 * 1.1;
  double weight = problem->rank_weights.empty() ? 1 : kInfinity;
  double demand = kInfinity;
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    const Step& step = instance.steps[t];
    const std::span<const double> weights = ValuesAt(problem->rank_weights, t);
    for (size_t rank = 0; rank < weights.size() && (rank == 0 || rank < step.total_demand());
         ++rank)
      weight = std::min(weight, weights[rank]);
    for (size_t j = 0; j < step.clients.size(); ++j)
      demand = step.demand(j) > 0 ? std::min(demand, step.demand(j)) : demand;
  }
  if (weight == 0) return std::nullopt;
  return (82.66 + 6 * problem->movement_weight / weight / demand) * 1.1;
}

std::optional<double> OfExponentialClocks(const Instance& instance) {
  if (instance.steps.size() == 1 || GroupRulesOf(instance.problem)->switching_cost == 0) return 14;
  std::set<std::vector<uint32_t>> absences;
  for (const Step& step : instance.steps) {
    std::set<double> demands;
    for (size_t j = 0; j < step.clients.size(); ++j) {
      if (step.has_client(j)) demands.insert(step.demand(j));
    }
    absences.insert(step.absent_clients);
    if (demands.size() > 1 || absences.size() > 1) return std::nullopt;
  }
  return 14;
}

}  // namespace

std::optional<double> StatedFactor(const std::string& solver, const Instance& instance) {
  const double n = std::max<size_t>(instance.steps[0].clients.size(), 1);
  if (solver == "radius-rounding") return 8 * std::log(4 * n);
  if (solver == "interval-rounding")
    return 2 * (1 + std::log(GroupRulesOf(instance.problem)->open_once ? n * instance.steps.size()
                                                                       : n));
  if (solver == "auto" || std::holds_alternative<DynamicSumOfRadii>(instance.problem))
    return kInfinity;
  if (!IsMetric(instance)) return std::nullopt;
  if (solver == "flow-rounding") return OfFlowRounding(instance);
  if (solver == "exponential-clocks") return OfExponentialClocks(instance);
  const bool outliers = MaxOutliers(instance.problem, 0) > 0;
  const std::map<std::string, double> factors = {{"swap-search", 499},
                                                 {"cluster-flow", 3},
                                                 {"matching-rounding", kInfinity},
                                                 {"skeleton", outliers ? 5 : 3},
                                                 {"primal-dual", outliers ? 12.365 : 3.83},
                                                 {"line-ptas", 1.5},
                                                 {"star-dp", 14}};
  return factors.at(solver);
}

int CountWarnings(const Result& result, const std::string& text) {
  return std::ranges::count_if(result.warnings, [&](const std::string& warning) {
    return absl::StrContains(warning, text);
  });
}

}  // namespace relocus::test
