// Plans made of legal paths. The model has no dead end.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// As far as they can, the facilities stand still: at their starts, or else at sites that are chosen
// farthest first. In a rigid model its moves may be illegal.
Plan StandingPlan(const Model& model, Stop& stop);

// Gives the facility a path through the node, on which it moves only where it must. It has
// none in steps with fewer on duty than its number.
void RouteThrough(const Model& model, int t, int node, int facility, Plan& plan);

// A plan with at least `counts` facilities on each reachable node, if whole paths add up to those
// counts. Otherwise some legal plan. The model is not rigid.
Plan PlanOfCounts(const Model& model, std::vector<int64_t> counts);

// The plan with just those counts, if that is one.
std::optional<Plan> ExactPlan(const Model& model, std::span<const int64_t> counts);

}  // namespace relocus::k_supplier
