// Dynamic facility location (multi-period uncapacitated facility location with switching costs),
// and dynamic sum of radii, in which a site opens at a radius r and pays f_ti + r instead of d.
//
//   min  sum_ti f_ti y_ti + sum_tji w_tj d_tji x_tji + g/2 sum_tji |x_tji - x_(t+1)ji|
//   s.t. sum_i x_tji = 1      (multiplier lambda_tj)
//        x_tji <= y_ti        (contribution beta_tji; for radii, y_ti counts the r >= d_tji)
//
// Method: Lagrangian relaxation of the linking rows leaves a shortest path through the steps for
// each client, at the costs w d + beta. PDHG finds the contributions on a core of pairs (pdhg.cc),
// pricing over all pairs gives the bound (pricing.cc), and column generation extends the core
// (column_generation.h). Threshold rounding and local search give plans (construction.h,
// local_search.h). Reduced-cost fixing and branch and bound on y close the rest
// (branch_and_bound.h).
//
// The bound is valid because pricing scales the contributions down until sum_j beta_tji <= f_ti at
// every site (for radii, until those within each r add up to at most f_ti + r). Any plan then pays
// for its openings at least what its clients contribute, and each client at least its shortest
// path. It assumes nothing of the distances or of convergence.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "solvers/engines/facility_location/model.h"  // IWYU pragma: export
#include "solvers/solver.h"

namespace relocus::facility_location {

std::shared_ptr<const Solver> AutoSolver(std::string problem);

// The published algorithms borrow the model above, and what follows. Amounts are in its unit.

// Of the plan that serves each visit from the slot `at` it.
double CostOf(const Model& model, std::span<const int> at);

struct Portion {
  int slot = 0;
  double share = 0;
};

// By visit, in the order of the slots. The shares of a client that is present add up to 1.
using Fractional = std::vector<std::vector<Portion>>;

struct RootProgress {
  double bound = 0;  // The best so far.
  double value = 0;  // Of the present fractional solution.
  int64_t iterations = 0;
  absl::FunctionRef<Fractional()> shares;      // That solution, without its tiny shares.
  absl::FunctionRef<std::vector<int>()> plan;  // The slot of each visit in a rounding of it.
};

// Runs rounds of column generation, without branching, until `done` says so after one. `on_start`
// gets the greedy plan that they start from. Every visit must be able to reach a site. Throws
// OutOfRoom.
void SolveRelaxation(const Model& model, uint64_t seed, Team& team,
                     absl::FunctionRef<void(std::span<const int>)> on_start,
                     absl::FunctionRef<bool(const RootProgress&)> done);

}  // namespace relocus::facility_location
