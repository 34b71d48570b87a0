#include <algorithm>

#include "tests/support/brute_force.h"
#include "tests/support/brute_force_fleet.h"

namespace relocus::test {
namespace {

using Table = std::vector<std::vector<double>>;

double Radius(const Table& service, const std::vector<int>& open, size_t outliers) {
  std::vector<double> trips(service.size(), kInfinity);
  for (size_t j = 0; j < trips.size(); ++j) {
    for (const int site : open) trips[j] = std::min(trips[j], service[j][site]);
  }
  std::ranges::sort(trips, std::greater<>());
  return outliers < trips.size() ? trips[outliers] : 0;
}

}  // namespace

double BruteForceSupplier(const Instance& instance) {
  const auto& problem = std::get<DynamicKSupplier>(instance.problem);
  std::vector<Table> services(instance.steps.size());
  for (size_t t = 0; t < instance.steps.size(); ++t) services[t] = ServiceDistances(instance, t);
  const auto radius = [&](size_t t, std::vector<int> open) {
    const Points sites = instance.steps[t].sites();
    for (const Point point : problem.existing_points)
      open.push_back(std::ranges::find(sites, point) - sites.begin());
    return Radius(services[t], open, Pick(problem.max_outliers, t));
  };
  return BestFleetPlan(instance,
                       {problem.k,
                        problem.initial_points,
                        problem.on_duty,
                        problem.cyclic,
                        problem.max_move,
                        {},
                        /*worst_step=*/true},
                       radius);
}

}  // namespace relocus::test
