// Lower-bounded sum of radii with outliers. A ball B is a site with a radius r_B that holds at
// least the site's minimum of clients.
//
//   min  sum_B r_B y_B
//   s.t. sum_(B holds j) y_B + o_j >= 1        (multiplier lambda_j)
//        sum_j o_j <= outliers,  sum_B y_B <= k
//        sum_B need_SB y_B <= |S|              (minimums: shared/minimum_rows.h)
//
// Method: branch and price. Column generation on CLP solves a restricted master whose covering rows
// are aggregated, and split on demand (relaxation.h). Prefix sums price all radii of a site
// (pricing.h). Branches count the balls above a radius (branch_and_price.h). Simulated annealing
// finds plans (annealing.h). With pairs, the volume algorithm gives a first bound (ascent.h).
//
// The bound is the Lagrangian one, valid by weak duality for any multipliers of the right signs:
// what the rows demand, plus the k most negative reduced costs of balls at distinct sites. It
// assumes nothing of the distances or of the LP solver.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::lb_sum_of_radii {

std::shared_ptr<const Solver> AutoSolver();

}  // namespace relocus::lb_sum_of_radii
