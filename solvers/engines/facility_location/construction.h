// Plans for drifting groups: a first one, roundings of the relaxation, and a mix of two.
#pragma once

#include <optional>
#include <random>

#include "solvers/engines/facility_location/relaxation.h"
#include "solvers/engines/facility_location/router.h"

namespace relocus::facility_location {

// Serves the clients one by one, each of which sees the opening costs at a random discount
// (Meyerson, "Online facility location"). Every visit must be able to reach a site.
Plan FirstPlan(Router& router, const Model& model, std::mt19937_64& random, Stop& stop);

// For sum of radii, which favours few groups: the best plan with one group in each step, if any.
std::optional<Plan> OneGroup(const Model& model, Stop& stop);

// Opens what the relaxation opens by more than a threshold, and routes the clients. Each site draws
// its threshold for all steps from within `spread` of one half.
Plan Round(const Relaxation& relaxation, double spread, Router& router, std::mt19937_64& random,
           Stop& stop);

// Opens what the ranges force open, and routes each client over all that they allow. Where they
// leave no cost undecided, no plan within them is cheaper.
Plan RouteWithinRanges(const Relaxation& relaxation, Router& router, std::mt19937_64& random,
                       Stop& stop);

// Takes from `other` each patch that is cheaper there. A patch is a set of visits on which the two
// differ, and whose cost does not depend on the other such visits.
void TakeCheaperPatches(const Plan& other, Plan& plan);

}  // namespace relocus::facility_location
