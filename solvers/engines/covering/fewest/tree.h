// Best-first branch and bound on whether a site opens, with reduced-cost fixing at every node.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/engines/covering/fewest/relaxation.h"
#include "solvers/math/node_queue.h"

namespace relocus::covering::fewest {

class Tree {
 public:
  struct State {
    Cover cover;
    Relaxation relaxation;
    Pricing pricing;
  };

  // The best known plan costs `cost`.
  Tree(Cover cover, double cost, Stop& stop);

  bool at_root() const { return at_root_; }
  bool complete() const { return !at_root_ && nodes_.empty(); }
  double bound() const;
  const State& root() const { return root_; }

  // Goes on for about this much work, or until it meets a plan, whose sites it returns. Plans that
  // cost at least `cutoff` are not needed.
  std::optional<std::vector<int>> Run(double cutoff, int64_t work);

 private:
  struct Node {
    std::shared_ptr<const State> parent;
    int site = 0;
    Choice choice = Choice::kOpen;
  };

  bool Closes(double bound);
  // These two are false if they close the node.
  bool Decide(const State& from, const std::vector<Choice>& choices, State& state);
  bool Round(State& state, int iterations, double& bound);
  bool AdvanceRoot();
  void SolveNode(const Node& node, double bound);
  std::vector<Choice> Fix(const State& state);
  void Branch(State state, double bound);

  Stop& stop_;
  State root_;
  bool at_root_ = true;
  std::vector<double> root_bounds_;  // By round.
  NodeQueue<Node> nodes_;
  double cutoff_ = 0;
  int64_t work_ = 0;
  std::optional<std::vector<int>> found_;
};

}  // namespace relocus::covering::fewest
