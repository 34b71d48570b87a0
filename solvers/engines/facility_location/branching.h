#pragma once

#include <optional>

#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {

// A hub's radius is at least `radius`, or it is less. A radius of 0 asks whether it is open.
struct Split {
  int hub = 0;
  float radius = 0;

  Range Wide(Range range) const { return {radius, range.high}; }
  Range Narrow(Range range) const;
};

// Where the shares are least whole, by what that saves them. Nothing if every range is settled.
std::optional<Split> ChooseSplit(const Relaxation& relaxation);

}  // namespace relocus::facility_location
