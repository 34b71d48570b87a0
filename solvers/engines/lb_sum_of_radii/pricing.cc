#include "solvers/engines/lb_sum_of_radii/pricing.h"

#include <algorithm>

namespace relocus::lb_sum_of_radii {
namespace {

// By size less one: what a ball pays for the clients that it needs from shortages. Then nothing.
std::vector<double> CutTerms(const Balls& balls, const Multipliers& multipliers,
                             const Ball& largest) {
  std::vector<double> cut_terms;
  const std::span<const int> members = balls.members(largest);
  for (const auto& [shortage, multiplier] : multipliers.shortages) {
    int64_t need = balls.minimum(largest.site);
    for (size_t i = 0; i < members.size(); ++i) {
      if (!shortage->inside[members[i]]) need -= balls.places().weight(members[i]);
      if (need <= 0) break;
      if (i == cut_terms.size()) cut_terms.push_back(0);
      cut_terms[i] += multiplier * need;
    }
  }
  return cut_terms;
}

}  // namespace

std::pair<double, Ball> CheapestBall(const Balls& balls, const Multipliers& multipliers,
                                     const Ball& largest) {
  const int site = largest.site;
  const int least = balls.least(site);
  if (largest.size < least) return {kInfinity, largest};
  const std::span<const int> order = balls.order(site);
  const std::span<const double> distances = balls.distances(site);
  const std::vector<double> cut_terms = CutTerms(balls, multipliers, largest);
  double collected = 0;
  int i = 0;
  for (; i + 1 < least; ++i) collected += multipliers.places[order[i]];
  double cheapest = kInfinity;
  int best = 0;
  // Part of the places at one distance never beats all of them.
  const auto scan = [&](int end) {
    for (; i < end; ++i) {
      collected += multipliers.places[order[i]];
      const double reduced_cost =
          distances[i] - collected + (i < cut_terms.size() ? cut_terms[i] : 0);
      if (reduced_cost < cheapest) std::tie(cheapest, best) = std::pair(reduced_cost, i);
    }
  };
  for (const auto& [restriction, multiplier] : multipliers.restrictions) {
    if (!restriction.Concerns(site)) continue;
    scan(std::min(balls.Below(site, restriction.radius).size, largest.size));
    collected += multiplier;
  }
  scan(largest.size);
  return {cheapest, balls.Within(site, distances[best])};
}

}  // namespace relocus::lb_sum_of_radii
