// A fleet's plan under capacities: a layout for each step, and who moves where.
#pragma once

#include <memory>
#include <vector>

#include "solvers/engines/capacitated/fleet/model.h"
#include "solvers/engines/capacitated/step/layout.h"

namespace relocus::capacitated {

using Layouts = std::vector<std::shared_ptr<const Layout>>;  // By step, each with all its sites.

struct Schedule {
  Layouts layouts;
  k_median::RoutedPlan routed;  // With the cost of the moves alone.
  double cost = kInfinity;      // Scaled. A step without a plan is forbidden.
};

// Step by step, where no legal move leads to one of these sites, takes the nearest to which one
// does.
void ShortenIllegalMoves(const FleetModel& fleet, k_median::SiteLists& by_step);

// Joins the layouts by the cheapest moves.
Schedule Join(const FleetModel& fleet, Layouts layouts, Team& team);

// For each step the layout of the one or the other, whichever makes the cheapest whole, by dynamic
// programming.
Layouts Cross(const FleetModel& fleet, const Layouts& a, const Layouts& b, Team& team);

// Gives each facility in turn the best path for the clients that it has. The network is linked, and
// every step has a plan.
Layouts MoveWithClients(const FleetModel& fleet, const Schedule& schedule, Team& team);

// These two need a feasible plan.
Solution ToSolution(const FleetModel& fleet, const Schedule& schedule);
Layouts ToLayouts(const FleetModel& fleet, const Solution& solution);

}  // namespace relocus::capacitated
