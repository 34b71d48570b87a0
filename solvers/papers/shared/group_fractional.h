// Solutions of the papers' linear programs. The shares x determine the cheapest y and z.
#pragma once

#include <vector>

#include "solvers/engines/facility_location/facility_location.h"

namespace relocus::papers {

using GroupModel = facility_location::Model;
using facility_location::Fractional;
using facility_location::Portion;

// 0 if the slot is not among them, or is kNone.
double ShareAt(const std::vector<Portion>& portions, int slot);

// In the model's unit. Radii count as opening costs, as in Blanchard and Schabanel.
struct FractionalCosts {
  std::vector<double> opening;  // By step.
  double service = 0;
  double switching = 0;

  double total() const;
};
FractionalCosts CostsOf(const GroupModel& model, const Fractional& x);

// A longest run of one client's visits in which at least half of it stays put.
struct Interval {
  std::vector<int> visits;
};

// The first preprocessing of An, Norouzi-Fard and Svensson (appendix A.1), which is due to
// Eisenstat, Mathieu and Schabanel. It makes the shares constant within each interval, and returns
// those. The cost at most doubles, even with a whole switch counted between two intervals.
std::vector<Interval> Preprocess(const GroupModel& model, Fractional& x);

}  // namespace relocus::papers
