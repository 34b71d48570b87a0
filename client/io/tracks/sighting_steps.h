#pragma once

#include <span>
#include <string>
#include <vector>

#include "client/io/tracks/sightings.h"

namespace relocus::io {

struct SightingStep {
  std::string label;
  double number = 0;  // Counted in step lengths from the first, so there may be gaps.
  std::span<const Sighting> rows;
  std::optional<Time> start;  // If it has a date.
};

struct SightingSteps {
  double length = 0;
  std::vector<SightingStep> steps;  // Only those with a row.
};

// Cuts the rows into steps of `length`, or else of the shortest round length at which the members
// are seen in step after step, and the instance has a modest size. Throws BadInput.
SightingSteps CutSightings(const Sightings& sightings, std::optional<StepLength> length,
                           Notes& notes);

}  // namespace relocus::io
