#pragma once

#include <algorithm>
#include <limits>

#include "absl/functional/function_ref.h"

namespace relocus {

// A trial radius. It notes the distances that it is compared with, since a trial goes the same way
// for every radius from `below` up to but not including `above`.
struct TrialRadius {
  double value = 0;
  double below = 0;
  double above = std::numeric_limits<double>::infinity();

  bool Covers(double distance) {
    if (distance <= value) {
      below = std::max(below, distance);
    } else {
      above = std::min(above, distance);
    }
    return distance <= value;
  }
};

// Bisects until a trial has succeeded at a radius that is a proven bound. A trial may fail only
// below the optimum, and `high` is not below it.
inline void SearchRadius(double high, absl::FunctionRef<bool(TrialRadius&)> succeeds,
                         absl::FunctionRef<void(double)> on_bound) {
  double low = 0;
  for (TrialRadius trial{high};;) {
    if (succeeds(trial)) {
      high = trial.below;
    } else {
      on_bound(low = trial.above);
    }
    if (low >= high) return;
    const double middle = low + (high - low) / 2;
    trial = {middle < high ? middle : low};
  }
}

}  // namespace relocus
