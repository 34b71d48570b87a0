// Who goes where, once the sites are fixed, for the problems in which the nearest may not be best.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "client/cli/caller.h"
#include "client/io/geometry/ruler.h"

namespace relocus::cli {

// Gives `alone` one step: step t of the ruler's instance, with these sites only. Its problem stays.
void RestrictStep(const v1::Instance& instance, const io::Ruler& ruler, int t,
                  const io::PointNumbers& sites, v1::Instance& alone);

struct Assigned {
  double gap = 0;        // The widest of a step.
  bool crowded = false;  // Whether some step has two facilities at a site.
  // The steps that have no such assignment, each with the answer for that step alone.
  std::vector<std::pair<int, v1::SolveResponse>> failures;
};

// For a valid instance with limits, and a plan whose clients go to the nearest facility: solves for
// the best assignment of each step that keeps the limits, in the caller's time. A step without one
// stays as it is, and so does one with two facilities at a site. `start` has the same facilities.
Assigned AssignWithinLimits(Caller& caller, const v1::Instance& instance,
                            const std::optional<v1::Solution>& start, v1::Solution& plan);

}  // namespace relocus::cli
