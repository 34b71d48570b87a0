// Pricing: the reduced costs of all balls, at any multipliers.
#pragma once

#include <utility>
#include <vector>

#include "solvers/engines/shared/hall_condition.h"

namespace relocus::lb_sum_of_radii {

using minimums::Ball;
using minimums::Balls;
using minimums::Shortage;

inline constexpr int kAnySite = -1;

// At least, or at most, `count` balls at the site have this radius or a larger one.
struct Restriction {
  int site = kAnySite;
  double radius = 0;
  int count = 0;
  bool at_least = true;

  bool Concerns(int other) const { return site == kAnySite || site == other; }
  bool Forbids() const { return !at_least && count == 0; }
};

// In the units of a radius. None is negative, except that of a restriction from above.
struct Multipliers {
  std::vector<double> places;
  std::vector<std::pair<Restriction, double>> restrictions;  // By rising radius.
  std::vector<std::pair<const Shortage*, double>> shortages;
};

// The allowed ball within `largest` of the least reduced cost, and that cost. It is infinite if
// there is no such ball.
std::pair<double, Ball> CheapestBall(const Balls& balls, const Multipliers& multipliers,
                                     const Ball& largest);

}  // namespace relocus::lb_sum_of_radii
