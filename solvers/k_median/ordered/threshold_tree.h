// Branches on the thresholds of all steps together, and solves each case with moves and whole
// facilities. It can close any gap, but in good time only where there are few steps.
#pragma once

#include <functional>
#include <map>

#include "solvers/incumbent.h"
#include "solvers/k_median/ordered/box.h"
#include "solvers/k_median/plan.h"

namespace relocus::k_median {

class ThresholdTree {
 public:
  // `incumbent` has a plan.
  ThresholdTree(const ClientIndex& index, std::vector<Ranks> ranks, Incumbent& incumbent);

  double bound() const {
    return cases_.empty() ? closed_ : std::min(closed_, cases_.begin()->first);
  }

  // Works on the case of the least bound, and returns the best plan that it met. Nothing once the
  // tree can do no more.
  std::optional<Plan> Advance(uint64_t seed, Team& team);

 private:
  // How a case differs from its parent, which keeps a deep tree over many steps small.
  struct Node {
    std::shared_ptr<const Node> parent;
    int step = 0;
    Box box;
  };
  struct Case {
    std::shared_ptr<const Node> node;
    int64_t effort = 0;
  };
  struct Split {
    int step = 0;
    int tier = 0;
    double at = 0;
    double missed = 0;
  };

  std::vector<Box> BoxesOf(const Case& picked) const;
  Split ChooseSplit(const std::vector<Box>& boxes, const Solution& relaxed) const;

  const ClientIndex& index_;
  const std::vector<Ranks> ranks_;
  Incumbent& incumbent_;
  std::multimap<double, Case> cases_;  // By bound.
  double closed_ = kInfinity;
};

}  // namespace relocus::k_median
