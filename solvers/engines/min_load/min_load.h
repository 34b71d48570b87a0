// Minimum-load k-facility location: the makespan problem on the best k of many unrelated machines.
//
//   min  B
//   s.t. sum_i x_ji = 1                     (multiplier lambda_j)
//        sum_j w_j d_ji x_ji <= B y_i,  x_ji <= y_i,  sum_i y_i <= k
//
// Method: Lagrangian relaxation of the assignment rows leaves a continuous knapsack of capacity B
// for each site, and the volume algorithm finds the multipliers (relaxation.h). Branch and bound
// decides the sites (branch_and_bound.h), and then the assignment, on CLP (assignment.h). Simulated
// annealing moves the sites (annealing.h), and ejection chains level the loads (transfers.h).
//
// The bound is valid because, for any lambda >= 0, a plan of load B packs every client into one of
// k knapsacks. If the k most profitable together hold less than sum lambda, there is no such plan.
// It assumes nothing of the distances or of convergence.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::min_load {

std::shared_ptr<const Solver> AutoSolver();

}  // namespace relocus::min_load
