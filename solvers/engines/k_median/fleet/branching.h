// Narrows the limits on how many facilities a site holds: by reduced-cost fixing, or by branching.
#pragma once

#include <optional>

#include "solvers/engines/k_median/fleet/pricing.h"

namespace relocus::k_median {

// Rules out every choice that alone lifts the bound to `cutoff`. Returns a bound on the plans that
// it ruled out: at least `cutoff`, and infinite if there are none.
double FixByReducedCost(const Pricing& pricing, double cutoff, Limits& limits);

// Two children: the site holds at most `count` facilities, or more.
struct Branching {
  int layer = 0;
  int site = 0;
  int count = 0;
};

// Nothing if the limits leave no choice.
std::optional<Branching> ChooseBranching(const Network& network, const Limits& limits,
                                         const Relaxation& relaxation, const Pricing& pricing);

// The sites of the one plan within limits that leave no choice, if there is one. It is not matched.
std::optional<Plan> ForcedPlan(const Network& network, const Limits& limits);

}  // namespace relocus::k_median
