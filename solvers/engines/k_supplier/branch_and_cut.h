#pragma once

#include <optional>
#include <vector>

#include "solvers/engines/k_supplier/cover_search.h"
#include "solvers/engines/k_supplier/relaxation.h"

namespace relocus::k_supplier {

// Raises the bound by showing, limit after limit, that no plan is below it: by bisection as far as
// the relaxation suffices, and then by depth-first branch and cut. It may find plans on the way.
class BranchAndCut {
 public:
  BranchAndCut(const Model& model, double gap, Stop& stop);

  // Works for about this long towards the bound `goal`. The best radius so far is `high`.
  std::optional<Found> Run(double goal, double high, int64_t work);

  // Infinite if there is no plan.
  double bound() const { return bound_; }
  const Relaxation& relaxation() const { return relaxation_; }
  int64_t Work() const { return work_ + relaxation_.work() + evaluator_.work(); }

 private:
  void Begin(double goal, double high);
  void Backtrack();
  std::optional<Found> Round();
  std::optional<Restriction> WholeFleet() const;

  const Model& model_;
  const double resolution_;
  Relaxation relaxation_;
  RadiusEvaluator evaluator_;
  double bound_ = 0;
  double open_from_ = kInfinity;  // The relaxation alone refutes no higher limit.
  double stride_ = 0;             // From the bound to the limit of the next tree.
  bool busy_ = false;
  bool branching_ = false;
  bool stuck_ = false;
  std::vector<std::optional<Restriction>> others_;  // By depth: the branch that is still to come.
  int64_t began_at_ = 0;
  int64_t last_tree_work_ = 0;
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
