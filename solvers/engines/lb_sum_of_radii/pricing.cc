#include "solvers/engines/lb_sum_of_radii/pricing.h"

#include <algorithm>

namespace relocus::lb_sum_of_radii {
namespace {

// By size less one: what a ball pays for the clients that it needs from shortages. Then nothing.
std::vector<double> Fees(const Balls& balls, const Prices& prices, const Ball& largest) {
  std::vector<double> fees;
  const std::span<const int> members = balls.members(largest);
  for (const auto& [shortage, price] : prices.shortages) {
    int64_t need = balls.minimum(largest.site);
    for (size_t i = 0; i < members.size(); ++i) {
      if (!shortage->inside[members[i]]) need -= balls.places().weight(members[i]);
      if (need <= 0) break;
      if (i == fees.size()) fees.push_back(0);
      fees[i] += price * need;
    }
  }
  return fees;
}

}  // namespace

std::pair<double, Ball> CheapestBall(const Balls& balls, const Prices& prices,
                                     const Ball& largest) {
  const int site = largest.site;
  const int least = balls.least(site);
  if (largest.size < least) return {kInfinity, largest};
  const std::span<const int> order = balls.order(site);
  const std::span<const double> distances = balls.distances(site);
  const std::vector<double> fees = Fees(balls, prices, largest);
  double earned = 0;
  int i = 0;
  for (; i + 1 < least; ++i) earned += prices.places[order[i]];
  double cheapest = kInfinity;
  int best = 0;
  // Part of the places at one distance never beats all of them.
  const auto scan = [&](int end) {
    for (; i < end; ++i) {
      earned += prices.places[order[i]];
      const double excess = distances[i] - earned + (i < fees.size() ? fees[i] : 0);
      if (excess < cheapest) std::tie(cheapest, best) = std::pair(excess, i);
    }
  };
  for (const auto& [restriction, price] : prices.restrictions) {
    if (!restriction.Concerns(site)) continue;
    scan(std::min(balls.Below(site, restriction.radius).size, largest.size));
    earned += price;
  }
  scan(largest.size);
  return {cheapest, balls.Within(site, distances[best])};
}

}  // namespace relocus::lb_sum_of_radii
