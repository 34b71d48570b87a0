#pragma once

#include "solvers/engines/min_load/relaxation.h"
#include "solvers/math/node_queue.h"

namespace relocus::min_load {

// Branches on the sites, the lowest bound first, and on the assignment once they are decided.
class Tree {
 public:
  Tree(const Lots& lots, std::vector<double> multipliers, Stop& stop);

  // Works for about this long, or until it has a plan below the cutoff. Throws OutOfRoom.
  Allotment Run(double cutoff, int64_t work);

  // For the plans below the last cutoff. It is at least that if there are none, and then infinite
  // if the cutoff never fell.
  double bound() const { return open_.bound(); }
  // What the latest visit to a node took. A run is no shorter.
  int64_t visit_work() const { return visit_work_; }
  bool exhausted() const { return open_.empty(); }
  // By site, at the latest node: how far the relaxation opens it. Empty before the first.
  const std::vector<double>& shares() const { return latest_->shares; }

 private:
  int64_t Work() const { return work_ + relaxation_.work(); }
  void Push(Node node);
  void Branch(Node node, double cutoff);
  Allotment Assign(Node node, const std::vector<int>& sites, double cutoff);

  const Lots& lots_;
  Stop& stop_;
  Relaxation relaxation_;
  NodeQueue<Node> open_;
  std::shared_ptr<const DualState> latest_;

  int64_t work_ = 0;
  int64_t visit_work_ = 0;
};

}  // namespace relocus::min_load
