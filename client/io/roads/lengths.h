#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "client/io/roads/streets.h"
#include "solvers/space/coordinate_kernel.h"

namespace relocus::io {

inline constexpr double kKilometresPerMile = 1.609344;
inline constexpr double kRadians = std::numbers::pi / 180;  // In a degree.

// Along the great circle. Surface::Distance is too slow to ask for every segment.
inline double Kilometres(Spot a, Spot b) {
  const double north = std::sin((b.north - a.north) * kRadians / 2);
  const double east = std::sin((b.east - a.east) * kRadians / 2);
  const double haversine =
      north * north + std::cos(a.north * kRadians) * std::cos(b.north * kRadians) * east * east;
  return 2 * kEarthRadiusKm * std::asin(std::sqrt(std::min(haversine, 1.0)));
}

}  // namespace relocus::io
