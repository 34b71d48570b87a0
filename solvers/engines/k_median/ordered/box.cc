#include "solvers/engines/k_median/ordered/box.h"

#include <algorithm>
#include <cmath>

namespace relocus::k_median {

void AddStep(const Ranks& ranks, const Box& box, Costing& costing) {
  std::vector<Hinge> hinges;
  for (size_t r = 0; r < box.size(); ++r) {
    const auto [count, weight] = ranks.tiers[r];
    hinges.push_back({weight, box[r].low, box[r].high});
    costing.constant += weight * count * box[r].low;
  }
  costing.shapes.emplace_back(ranks.base, std::move(hinges));
}

std::vector<Box> SplitBox(const Box& box, int tier, double at, bool whole) {
  if (whole) at = std::ceil(at);
  const double before = whole && at < 1e15 ? at - 1 : std::nextafter(at, -1.0);
  // The more units a tier counts, the lower its threshold.
  std::vector<Box> halves(2, box);
  for (int r = 0; r < box.size(); ++r) {
    if (r >= tier) halves[0][r].high = std::min(box[r].high, before);
    if (r <= tier) halves[1][r].low = std::max(box[r].low, at);
  }
  std::erase_if(halves, [](const Box& half) {
    return std::ranges::any_of(
        half, [](const Interval& interval) { return interval.low > interval.high; });
  });
  return halves;
}

bool WholeDistances(const Distances& distances, const Step& step) {
  return TraitsOf(distances, step).integral;
}

}  // namespace relocus::k_median
