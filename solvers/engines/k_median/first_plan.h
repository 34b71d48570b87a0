// Plans that need no search.
#pragma once

#include <variant>

#include "solvers/engines/k_median/plan.h"

namespace relocus::k_median {

// In each layer by itself, a site for each on duty, that are spread out as the clients are. It is
// not matched. Another `phase`, from 0 to 1, gives others.
Plan SpreadPlan(const Model& model, double phase = 0.5);

// A few sites to search before there is a relaxation. For each facility: its own, up to `beside`
// next to it, up to `central` that suit its clients best, and `spread` from all over.
SiteLists SitesAround(const Model& model, const CostedPlan& costed, int beside, int central,
                      int spread, double phase);

// For a linked model: facilities start spread out, and move as little as they can. Clients may be
// left with no way to a facility, and under shifts or in a cycle some moves may be illegal. If it
// sees that no plan has legal moves throughout, it says why.
std::variant<Plan, Violation> LazyPlan(const Model& model);

}  // namespace relocus::k_median
