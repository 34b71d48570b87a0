// Dynamic k-median (the multi-period p-median problem with relocation costs), and mobile facility
// location, which is one step of it from initial points.
//
//   min  sum_tji w_tj d_ji x_tji + gamma sum_tab d_ab f_tab
//   s.t. sum_i x_tji = 1                               (multiplier lambda_tj)
//        x_tji <= y_ti
//        sum_a f_tai = y_ti = sum_b f_(t+1)ib          (potentials in_ti and out_ti)
//        sum_i y_ti = k_t                               (count_dual_t)
//
// In a cycle the last layer's moves lead to the first. Where k_t falls, less may flow out of a site
// than stands there, so out_ti <= 0; where it rises, likewise in_ti <= 0. A limit on moves forbids
// arcs, and a cost for the unserved caps the multipliers.
//
// Method: Lagrangian relaxation of the assignment rows leaves a min-cost flow, in which
// the first facility at a site saves sum_j max(0, lambda_tj - w_tj d_ji). PDHG finds multipliers
// and potentials on a core of sites and moves (fleet/pdhg.h). Pricing over all columns gives the
// bound (fleet/pricing.h), and column generation extends the core (fleet/core.h). Rounding, local
// search and crossover give plans (primal_heuristics.h), after a dive where much is fractional
// (fleet/dive.h). Reduced-cost fixing and branch and bound on y close the rest (fleet/tree.h), on
// a long horizon also window by window (windows.h). Rank weights, the ordered median problem, are
// in ordered/.
//
// The bound is valid by weak duality: it is the dual objective at whatever multipliers PDHG left,
// with potentials that pricing has made feasible on every move. It assumes nothing of the distances
// or of convergence.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solvers/engines/k_median/fleet/crossover.h"    // IWYU pragma: export
#include "solvers/engines/k_median/fleet/path_search.h"  // IWYU pragma: export
#include "solvers/engines/k_median/fleet/rounding.h"     // IWYU pragma: export
#include "solvers/engines/k_median/fleet/tree.h"         // IWYU pragma: export
#include "solvers/engines/k_median/model.h"              // IWYU pragma: export
#include "solvers/engines/k_median/multipliers.h"        // IWYU pragma: export
#include "solvers/engines/k_median/ordered/ranks.h"      // IWYU pragma: export
#include "solvers/engines/k_median/plan.h"               // IWYU pragma: export
#include "solvers/engines/k_median/quick_plan.h"         // IWYU pragma: export
#include "solvers/solver.h"

namespace relocus::k_median {

std::shared_ptr<const Solver> AutoSolver(std::string problem);

// Coverage and capacities borrow all of fleet/. The published algorithms borrow the model, plans
// and profiles above, and the warm start.

// A nearly best plan if capacities are ignored.
struct Draft {
  std::optional<Violation> infeasibility;  // If this is set, nothing else is.
  Plan plan;
  std::vector<std::vector<double>> reaches;  // As in a warm start.
  std::vector<CoreLayer> core;  // Likewise, with unscaled potentials. The moves have no costs.
};

// It passes on its first plan, and bounds that hold under any capacities. The instance has no rank
// weights. Throws OutOfRoom.
Draft DraftWithoutLimits(const ClientIndex& index,
                         const std::function<void(const Plan&)>& on_first_plan,
                         const std::function<void(double)>& on_bound, uint64_t seed, Team& team);

struct WarmStart {
  Solution plan;
  // By step and client: the distance that costs as much as its multiplier.
  std::vector<std::vector<double>> reaches;
  std::vector<CoreLayer> core;  // The sites and moves of the relaxation, by layer.
};

// A short run of `auto` without branching. It offers its bound to the incumbent, but not its plan.
// The instance must have a plan. Throws OutOfRoom.
WarmStart FindWarmStart(const SolveContext& context);

}  // namespace relocus::k_median
