// The sum of the farthest n distances is the least, over thresholds h, of n * h + the sum of
// max(0, d - h), and the n-th farthest distance is such an h. So among the plans whose h lies in
// [low, high], it is at least n * low + the sum of (d - low) over the distances above high: a plain
// k-median with other costs. What that misses shrinks with the square of the interval's width.
#pragma once

#include <utility>
#include <vector>

#include "solvers/engines/k_median/costing.h"
#include "solvers/engines/k_median/ordered/ranks.h"

namespace relocus::k_median {

struct Interval {
  double low = 0;
  double high = kInfinity;
};

// An interval for each tier of one step.
using Box = std::vector<Interval>;

// Adds the next step to a costing under which no plan of the box costs more than it really does.
// If every interval is a single point, no plan at all costs less.
void AddStep(const Ranks& ranks, const Box& box, Costing& costing);

// The plans of `box` whose threshold in `tier` is below `at`, and the rest. A box that can hold no
// plan is left out. `whole` says that all distances are whole numbers.
std::vector<Box> SplitBox(const Box& box, int tier, double at, bool whole);

// Whether all of the step's distances are whole numbers.
bool WholeDistances(const Distances& distances, const Step& step);

}  // namespace relocus::k_median
