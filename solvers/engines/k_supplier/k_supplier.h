// Dynamic k-supplier (the multi-period p-center problem with a limit on moves, and outliers), and
// lower-bounded k-supplier. A radius R is within reach if this has a whole solution of at most k:
//
//   min  the units of a flow y along legal moves
//   s.t. sum_(i: d_ji < R) y_ti + o_tj >= 1        (multiplier lambda_tj)
//        sum_j o_tj <= outliers_t
//        sum_i need_Si y_i <= |S|                  (minimums: shared/minimum_rows.h)
//
// Method: bisection on R over set-cover programs with row generation (cover_rows.h, relaxation.h),
// and depth-first branch and cut where the program is too weak (branch_and_cut.h). Beside it, a
// row-weighting local search finds plans (cover_search.h). The last is then centred (centring.h).
// Without a plan, the rows that the proofs rest on name the clients at fault (obstacles.h).
//
// The bound is valid by Farkas' lemma. For any lambda >= 0, a plan within R collects at least
// sum lambda, less what the outliers can excuse. The Lagrangian subproblem, a longest path for each
// facility over all sites and legal moves, gives the most that any plan collects (subproblem.h). If
// that is less, no plan is within R. Under shifts and in a cycle, further multipliers stand in for
// the counts on duty and for the way back. It assumes nothing of the distances or of the LP solver.
#pragma once

#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "solvers/engines/k_supplier/model.h"             // IWYU pragma: export
#include "solvers/engines/k_supplier/paths.h"             // IWYU pragma: export
#include "solvers/engines/k_supplier/radius_evaluator.h"  // IWYU pragma: export
#include "solvers/engines/k_supplier/relaxation.h"        // IWYU pragma: export
#include "solvers/solver.h"

namespace relocus::k_supplier {

// For "dynamic_k_supplier" or "lower_bounded_k_supplier". The published algorithms borrow the
// model, its legal paths, the radius evaluator and the covering program above.
std::shared_ptr<const Solver> AutoSolver(std::string problem);

// By step: the sites of all facilities on duty, or in a problem without a fleet the open ones.
using Posts = std::vector<std::vector<int>>;

// For the other engines of problems with a k, where some clients have no way to some sites: the
// same two searches without a radius. Returns sites that legal moves join and that reach enough
// clients, or why there are none. `balls` is null, or has every way of a problem with minimums.
// Throws OutOfRoom.
std::variant<Posts, Violation> FindCover(const Instance& instance, const Distances& distances,
                                         const minimums::Balls* balls, uint64_t seed, int threads,
                                         Stop& stop);

}  // namespace relocus::k_supplier
