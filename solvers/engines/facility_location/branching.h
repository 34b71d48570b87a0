#pragma once

#include <optional>

#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {

// An opening's radius is at least `radius`, or it is less. A radius of 0 asks whether it is open.
struct Branching {
  int opening = 0;
  float radius = 0;

  Range Wide(Range range) const { return {radius, range.high}; }
  Range Narrow(Range range) const;
};

// Where the shares are least whole, by what that saves them. Nothing if every range is settled.
std::optional<Branching> ChooseBranching(const Relaxation& relaxation);

}  // namespace relocus::facility_location
