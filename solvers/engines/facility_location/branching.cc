#include "solvers/engines/facility_location/branching.h"

#include <algorithm>
#include <cmath>

namespace relocus::facility_location {
namespace {

// How far from whole a level is. What is used at all ranks above what is not, so that a search
// whose shares look whole settles the used hubs first.
double Doubt(double level) {
  return std::min(level, 1 - std::min(level, 1.0)) + 1e-4 * level + 1e-9;
}

// The doubt of a slot over all its radii, and the radius that halves it.
std::pair<double, float> DoubtOverRadii(const Relaxation& relaxation, int slot) {
  const Range& range = relaxation.ranges[slot];
  const std::span<const Rung> rungs = relaxation.rungs_of(slot);
  thread_local std::vector<std::pair<double, float>> parts;
  parts.clear();
  double total = 0;
  float level = 0;
  for (size_t k = rungs.size(); k-- > 0 && rungs[k].distance > range.low;) {
    level = std::max(level, relaxation.ShareOf(slot, rungs[k]));
    const float fee = relaxation.model.fee(slot);
    total += Doubt(level) * (range.Capacity(fee, rungs[k].distance) -
                             (k > 0 ? range.Capacity(fee, rungs[k - 1].distance) : 0));
    parts.emplace_back(total, rungs[k].distance);
  }
  if (total == 0) return {0, 0};
  return {total, std::ranges::lower_bound(parts, std::pair(total / 2, kClosed))->second};
}

}  // namespace

Range Split::Narrow(Range range) const {
  return {range.low, radius > 0 ? std::nextafter(radius, 0.0F) : kClosed};
}

std::optional<Split> ChooseSplit(const Relaxation& relaxation) {
  const Model& model = relaxation.model;
  std::optional<Split> best;
  double most = 0;
  for (int hub = 0; hub < model.hub_count(); ++hub) {
    const Range& range = relaxation.ranges[hub];
    if (range.high == kClosed) continue;
    const auto [doubt, radius] =
        model.radii()
            ? DoubtOverRadii(relaxation, hub)
            : std::pair(Doubt(relaxation.openness[hub]) * range.Capacity(model.fee(hub), 0), 0.0F);
    if (doubt > most) {
      most = doubt;
      best = {hub, radius};
    }
  }
  return best;
}

}  // namespace relocus::facility_location
