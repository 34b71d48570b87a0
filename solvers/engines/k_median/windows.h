// Lagrangian decomposition into windows of steps. The root's potentials stand in for the moves from
// one window to the next, so each window gets a tree of its own and the bounds add up. One tree
// over the whole horizon would be as large as their product.
#pragma once

#include <memory>
#include <vector>

#include "solvers/engines/k_median/fleet/pricing.h"
#include "solvers/engines/k_median/plan.h"
#include "solvers/math/safe_sum.h"

namespace relocus::k_median {

// All amounts are objectives.
class Windows {
 public:
  // Whether there is room for the table of moves that each would have.
  static bool Fit(const Model& model, int width);

  // Of up to `width` steps each. The model is linked, and `best` is feasible. Throws OutOfRoom.
  Windows(const Model& model, const Relaxation& root, const Plan& best, int width, Team& team);
  ~Windows();

  double bound() const;
  // Whether more nodes could close much of what is left up to `cutoff`.
  bool Promising(double cutoff) const;
  // `plan` with the best of each window in its place. It is not matched.
  Plan Splice(Plan plan) const;

  // Solves up to so many nodes in each window. True if one found a better plan. Throws OutOfRoom.
  bool Advance(int nodes, Team& team);

 private:
  class Window;

  SafeSum constant_;
  std::vector<std::unique_ptr<Window>> windows_;
};

}  // namespace relocus::k_median
