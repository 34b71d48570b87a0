// The two covering problems: dynamic coverage (Church and ReVelle's maximal covering, or Daskin's
// expected covering, with moves), and fewest sites (weighted set cover, or partial cover).
//
// Both begin by finding which sites reach which clients (find_reach.h), and end by choosing, among
// plans that cover as well, one with little travel (travel.h). Coverage is
//
//   min  sum_tg w_tg busy_t^(c_tg) + gamma sum_tab d_ab f_tab
//   s.t. c_tg <= sum of y_ti over the sites i that reach group g      (multiplier lambda_tg)
//        f is a flow of the facilities on duty through y, as in k-median.
//
// Method: Lagrangian relaxation of those rows lets each group choose its c, and leaves the flow of
// the k-median engine, in which a facility saves the multipliers of the groups that it reaches. So
// that engine's PDHG, pricing, rounding, path search and tree do the rest (coverage/). Without
// moves, plans come from simulated annealing. Fewest sites has a relaxation and a tree of its own,
// beside a row-weighting search or, under a share, annealing (fewest/).
//
// Both bounds are valid by weak duality, at whatever multipliers PDHG left, and are computed over
// all sites. They assume nothing of the distances. One of coverage's savings needs a word: since
// busy^c is convex, the n-th facility at a site saves a group no more than its multiplier, nor than
// an n-th facility in reach would. So those after the first may be given less.
#pragma once

#include <memory>
#include <string>

#include "solvers/solver.h"

namespace relocus::covering {

std::shared_ptr<const Solver> AutoSolver(std::string problem);

}  // namespace relocus::covering
