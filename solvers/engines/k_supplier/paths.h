// Plans made of legal paths. The model has no dead end.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// As far as they can, the facilities stand still: at their starts, or else at sites that are chosen
// farthest first.
Plan StandingPlan(const Model& model, Stop& stop);

// Gives the facility a path through the node, on which it moves only where it must. For a model
// without starts.
void RouteThrough(const Model& model, int t, int node, int facility, Plan& plan);

struct Shipment {
  int from = 0;
  int to = 0;
  int64_t amount = 0;
};

// Sends as much as legal moves allow from the nodes before step t to those of step t. `amounts`
// holds, by node, what the former have and what the latter take.
std::vector<Shipment> Ship(const Model& model, int t, std::span<const int64_t> amounts);

// A plan with at least `counts` facilities on each reachable node, if whole paths add up to those
// counts. Otherwise some legal plan.
Plan PlanOfCounts(const Model& model, std::vector<int64_t> counts);

}  // namespace relocus::k_supplier
