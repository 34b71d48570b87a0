#include <algorithm>
#include <cmath>

#include "tests/support/brute_force.h"
#include "tests/support/brute_force_fleet.h"

namespace relocus::test {
namespace {

using Table = std::vector<std::vector<double>>;

int InReach(const std::vector<double>& row, const std::vector<int>& open, double radius) {
  return std::ranges::count_if(open, [&](int site) { return row[site] <= radius; });
}

double Coverage(const Instance& instance, const DynamicCoverage& problem) {
  std::vector<Table> tables(instance.steps.size());
  for (size_t t = 0; t < tables.size(); ++t) tables[t] = ServiceDistances(instance, t);
  const auto missed = [&](size_t t, std::vector<int> open) {
    const Step& step = instance.steps[t];
    const Points sites = step.sites();
    for (const Point point : problem.existing_points)
      open.push_back(std::ranges::find(sites, point) - sites.begin());
    double sum = 0;
    for (size_t j = 0; j < tables[t].size(); ++j)
      sum += step.demand(j) *
             std::pow(Pick(problem.busy, t), InReach(tables[t][j], open, problem.radius));
    return sum;
  };
  return BestFleetPlan(instance,
                       {problem.k,
                        problem.initial_points,
                        problem.on_duty,
                        problem.cyclic,
                        problem.max_move,
                        {problem.movement_weight}},
                       missed);
}

double Fewest(const Instance& instance, const FewestSites& problem) {
  const Step& step = instance.steps[0];
  const Table table = ServiceDistances(instance, 0);
  const int sites = step.sites().size();
  double best = kInfinity;
  for (int subset = 0; subset < 1 << sites; ++subset) {
    if (std::ranges::any_of(problem.required_sites,
                            [&](int site) { return (subset >> site & 1) == 0; }))
      continue;
    std::vector<int> open;
    double cost = 0;
    for (int site = 0; site < sites; ++site) {
      if ((subset >> site & 1) == 0) continue;
      open.push_back(site);
      cost += Pick(problem.opening_costs, site, 1.0);
    }
    if (cost >= best) continue;
    double reached = 0;
    double all = 0;
    for (size_t j = 0; j < table.size(); ++j) {
      const double weight = problem.share ? step.demand(j) : 1;
      all += weight;
      reached += InReach(table[j], open, problem.radius) > 0 ? weight : 0;
    }
    if (reached >= problem.share.value_or(1) * all * (1 - 1e-9)) best = cost;
  }
  return best;
}

}  // namespace

double BruteForceCovering(const Instance& instance) {
  if (const auto* const fewest = std::get_if<FewestSites>(&instance.problem))
    return Fewest(instance, *fewest);
  return Coverage(instance, std::get<DynamicCoverage>(instance.problem));
}

}  // namespace relocus::test
