// Plans that need no search.
#pragma once

#include <variant>

#include "solvers/engines/k_median/plan.h"

namespace relocus::k_median {

// In each layer by itself, k sites that are spread out as the clients are. It is not matched.
// Another `phase`, from 0 to 1, gives others.
Plan SpreadPlan(const Model& model, double phase = 0.5);

// A few sites to search before there is a relaxation. For each facility: its own, up to `beside`
// next to it, and `spread` from all over.
SiteLists SitesAround(const Model& model, const CostedPlan& costed, int beside, int spread,
                      double phase);

// For a linked model: facilities start as in `start`, and move as little as they can. All moves are
// possible, but clients may be left with no way to a facility. If no plan has possible moves
// throughout, it says why.
std::variant<Plan, Violation> LazyPlan(const Model& model, const Plan& start);

}  // namespace relocus::k_median
