// Dynamic k-median and facility location under capacities: the capacitated p-median problem, over
// one step or many, and the capacitated warehouse problem, with single sourcing or without.
//
//   min  sum_tji w_tj d_ji x_tji + the cost of moves, or of opening
//   s.t. sum_i x_tji = 1                                     (multiplier lambda_tj)
//        least_i y_ti <= sum_j s_tj x_tji <= most_i y_ti     (price mu_ti)
//        x_tji <= y_ti <= 1,  y is whole, and a flow of k facilities as in k_median.h, or free
//        x is whole unless demand may be split
//
// Method: Lagrangian relaxation of the assignment rows leaves a knapsack for each site, which is
// what it saves, and then the choice of sites. For a fleet, k-median's PDHG, pricing and tree work
// on the continuous knapsacks (fleet/model.h). The potentials of its moves then become costs of
// sites, which parts the steps (fleet/search.h). Within a step, the volume algorithm works on whole
// knapsacks (step/ascent.h), in branch and bound on regions, sites and assignments (step/tree.h).
// Given sites, a plan is a transportation problem (step/transport.h), which ejection chains make
// whole (step/packing.h). Large neighbourhood search improves it (step/neighbourhoods.h).
//
// The bound is valid by weak duality, at any multipliers. Every knapsack is bounded from above,
// over all clients: those that are not listed are known to be too dear. Limits are taken as wide as
// the evaluator's tolerance makes them. It assumes nothing of the distances or of convergence.
#pragma once

#include <memory>

#include "solvers/solver.h"

namespace relocus::capacitated {

// `unlimited`, which also honours capacities by leaving the instances that have them to this
// engine.
std::shared_ptr<const Solver> WithCapacities(std::shared_ptr<const Solver> unlimited);

}  // namespace relocus::capacitated
