// The best plan that takes, in each step, one of a few given placements of all the facilities.
#pragma once

#include <optional>

#include "solvers/engines/k_median/plan.h"

namespace relocus::k_median {

struct Placement {
  std::vector<int> sites;  // One per facility, in any order. kNone for those off duty.
  double service = 0;      // Unscaled. Infinite if it leaves a client out.
};

// By step.
using Choices = std::vector<std::vector<Placement>>;

struct Chosen {
  Plan plan;             // Matched.
  double objective = 0;  // Never above the truth, and below it by no more than a float's rounding.
};

// By dynamic programming. Some choice must be feasible.
Chosen ChooseBest(const Model& model, const Choices& choices, Team& team);

// Every placement, with its cost under the rank weights. Nothing if there are too many to try at
// once.
std::optional<Choices> AllPlacements(const Model& model);

}  // namespace relocus::k_median
