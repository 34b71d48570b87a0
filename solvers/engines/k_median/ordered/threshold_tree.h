// Branch and bound on the thresholds of all steps together, which solves each node with moves and
// whole facilities. It can close any gap, but in good time only where there are few steps.
#pragma once

#include <functional>

#include "solvers/engines/k_median/branch_and_bound.h"
#include "solvers/engines/k_median/ordered/box.h"
#include "solvers/incumbent.h"
#include "solvers/math/node_queue.h"

namespace relocus::k_median {

class ThresholdTree {
 public:
  // `incumbent` has a plan.
  ThresholdTree(const ClientIndex& index, std::vector<Ranks> ranks, Incumbent& incumbent);

  double bound() const { return nodes_.bound(); }

  // Works on the nodes of the least bounds, and returns the best plan that it met in each. Nothing
  // once the tree can do no more.
  std::vector<Plan> Advance(uint64_t seed, Team& team);

 private:
  // How a node differs from its parent, which keeps a deep tree over many steps small.
  struct Branch {
    std::shared_ptr<const Branch> parent;
    int step = 0;
    Box box;
  };
  // Where the search of a parent ended.
  struct Start {
    Plan plan;
    Relaxation relaxation;
  };
  struct Node {
    std::shared_ptr<const Branch> branch;
    int64_t effort = 0;
    std::shared_ptr<const Start> start;  // May be null.
    bool rough = true;  // Whether a search may stop once the node is sure to be split.
  };
  struct Branching {
    int step = 0;
    int tier = 0;
    double at = 0;
    double missed = 0;
  };
  struct Visit {
    double bound = 0;
    Node picked;
    SearchResult result;
    Solution relaxed;  // The best plan under the node's costs,
    double cost = 0;   // and what it costs there.
  };

  void Search(Visit& visit, uint64_t seed, Team& team) const;
  void Conclude(Visit& visit);
  std::vector<Box> BoxesOf(const Node& picked) const;
  Branching ChooseBranching(const std::vector<Box>& boxes, const Solution& relaxed) const;

  const ClientIndex& index_;
  const std::vector<Ranks> ranks_;
  Incumbent& incumbent_;
  NodeQueue<Node> nodes_;
};

}  // namespace relocus::k_median
