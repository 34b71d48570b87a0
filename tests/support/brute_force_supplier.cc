#include <algorithm>

#include "tests/support/brute_force.h"

namespace relocus::test {
namespace {

using Table = std::vector<std::vector<double>>;

bool CanMove(const Table& all, double max_move, const std::vector<Point>& from,
             std::vector<Point> to) {
  std::ranges::sort(to);
  do {
    bool legal = true;
    for (size_t f = 0; f < from.size(); ++f) {
      legal =
          legal && all[from[f]][to[f]] < kInfinity && all[from[f]][to[f]] <= max_move * (1 + 1e-9);
    }
    if (legal) return true;
  } while (std::next_permutation(to.begin(), to.end()));
  return false;
}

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
  const Table all = AllDistances(instance.space);
  std::vector<std::pair<std::vector<Point>, double>> states = {{problem.initial_points, 0}};
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    const Points sites = instance.steps[t].sites();
    const Table service = ServiceDistances(instance, t);
    decltype(states) next;
    for (std::vector<int> open : Placements(sites.size(), problem.k)) {
      auto& [points, least] = next.emplace_back(std::vector<Point>(), kInfinity);
      for (const int site : open) points.push_back(sites[site]);
      for (const auto& [before, radius] : states) {
        if (radius < least && CanMove(all, problem.max_move, before, points)) least = radius;
      }
      for (const Point point : problem.existing_points)
        open.push_back(std::ranges::find(sites, point) - sites.begin());
      least = std::max(least, Radius(service, open, Pick(problem.max_outliers, t)));
    }
    states = std::move(next);
  }
  return std::ranges::min(states, {}, [](const auto& state) { return state.second; }).second;
}

}  // namespace relocus::test
