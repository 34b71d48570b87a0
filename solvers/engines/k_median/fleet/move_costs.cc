#include "solvers/engines/k_median/fleet/move_costs.h"

#include "absl/container/fixed_array.h"

namespace relocus::k_median {

void MoveCosts::Fill(int row, Points points, const int* numbers, float* costs) const {
  absl::FixedArray<double, 1024> lengths(points.size());
  if (points.size() > 1024) rules.stop.Check();
  const Points point(&rows[row], 1);
  direction == kForward ? rules.distances.Table(point, points, lengths.data())
                        : rules.distances.Table(points, point, lengths.data());
  const Fleet fleet = rules.fleet;
  const float forbidden = rules.forbidden;
  if (direction == kForward || weights.size() == 1) {
    const double weight = Pick(weights, row);
    for (size_t b = 0; b < points.size(); ++b)
      costs[b] = fleet.Allows(lengths[b]) ? lengths[b] * weight * kRoundDown : forbidden;
    return;
  }
  for (size_t b = 0; b < points.size(); ++b) {
    const double weight = weights[numbers != nullptr ? numbers[b] : b];
    costs[b] = fleet.Allows(lengths[b]) ? lengths[b] * weight * kRoundDown : forbidden;
  }
}

float MoveCosts::Entry(int row, int column) const {
  const bool forward = direction == kForward;
  const double length = forward ? rules.distances.Between(rows[row], columns[column])
                                : rules.distances.Between(columns[column], rows[row]);
  if (!rules.fleet.Allows(length)) return rules.forbidden;
  return length * Pick(weights, forward ? row : column) * kRoundDown;
}

}  // namespace relocus::k_median
