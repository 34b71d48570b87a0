#pragma once

#include "solvers/model/instance.h"
#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus {

// The one definition of cost and feasibility, for every problem. `solution` may be anything at
// all: a wrong length or index is a violation like any other. Throws Interrupted if `distances`
// does.
Evaluation Evaluate(const Instance& instance, const Distances& distances, const Solution& solution);

}  // namespace relocus
