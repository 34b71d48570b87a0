#include "solvers/engines/facility_location/branching.h"

#include <algorithm>
#include <cmath>

namespace relocus::facility_location {
namespace {

// How far from whole a level is. What is used at all ranks above what is not, so that a search
// whose shares look whole settles the used openings first.
double Fractionality(double level) {
  return std::min(level, 1 - std::min(level, 1.0)) + 1e-4 * level + 1e-9;
}

// The fractionality of a slot over all its radii, and the radius that halves it. `parts` is scratch
// space.
std::pair<double, float> FractionalityOverRadii(const Relaxation& relaxation, int slot,
                                                std::vector<std::pair<double, float>>& parts) {
  const Range& range = relaxation.ranges[slot];
  const std::span<const RankedClient> ranked = relaxation.ranked_of(slot);

  parts.clear();
  double total = 0;
  float level = 0;
  for (size_t k = ranked.size(); k-- > 0 && ranked[k].distance > range.low;) {
    level = std::max(level, relaxation.ShareOf(slot, ranked[k]));
    const float opening_cost = relaxation.model.opening_cost(slot);
    total +=
        Fractionality(level) * (range.Capacity(opening_cost, ranked[k].distance) -
                                (k > 0 ? range.Capacity(opening_cost, ranked[k - 1].distance) : 0));
    parts.emplace_back(total, ranked[k].distance);
  }
  if (total == 0) return {0, 0};
  return {total, std::ranges::lower_bound(parts, std::pair(total / 2, kClosed))->second};
}

}  // namespace

Range Branching::Narrow(Range range) const {
  return {range.low, radius > 0 ? std::nextafter(radius, 0.0F) : kClosed};
}

std::optional<Branching> ChooseBranching(const Relaxation& relaxation) {
  const Model& model = relaxation.model;
  std::optional<Branching> best;
  double most = 0;
  std::vector<std::pair<double, float>> parts;
  for (int opening = 0; opening < model.opening_count(); ++opening) {
    const Range& range = relaxation.ranges[opening];
    if (range.high == kClosed) continue;
    const auto [fractionality, radius] =
        model.radii() ? FractionalityOverRadii(relaxation, opening, parts)
                      : std::pair(Fractionality(relaxation.openness[opening]) *
                                      range.Capacity(model.opening_cost(opening), 0),
                                  0.0F);
    if (fractionality > most) {
      most = fractionality;
      best = {opening, radius};
    }
  }
  return best;
}

}  // namespace relocus::facility_location
