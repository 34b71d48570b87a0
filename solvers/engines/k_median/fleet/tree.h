// Column generation at the root, and then best-first branch and bound on the count at a site.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "solvers/engines/k_median/fleet/branching.h"
#include "solvers/math/node_queue.h"

namespace relocus::k_median {

// Keeps the best plan, and makes new ones for the tree.
class Heuristics {
 public:
  // In the network's costs. The plan need not be feasible.
  virtual double best_cost() const = 0;
  virtual const Plan& best_plan() const = 0;
  // Takes a plan that need not be matched, and returns its cost, or a bound on that.
  virtual double OfferSites(Plan plan) = 0;
  // True if it found a better plan. Throws OutOfRoom.
  virtual bool Improve(const Relaxation& relaxation) = 0;

 protected:
  ~Heuristics() = default;
};

class Tree {
 public:
  // Plans that cost at least `cutoff` are not needed, given the cost of the best. It may only fall.
  // Both functions deal in objectives.
  Tree(const FleetProgram& model, Heuristics& heuristics, std::function<double(double best)> cutoff,
       std::function<void(double)> on_bound, Relaxation relaxation, Team& team,
       int64_t node_bytes = int64_t{512} << 20);

  bool at_root() const { return at_root_; }
  // Whether the bound has reached the cutoff. Without a feasible plan, there is then none.
  bool complete() const { return !at_root_ && nodes_.empty(); }
  double bound() const { return proven_; }  // As an objective.
  const Relaxation& root() const { return root_.relaxation; }

  // A round at the root, a dive or a node. The tree is not complete. Throws OutOfRoom.
  void Advance();

 private:
  struct State {
    Relaxation relaxation;
    Limits limits;
  };

  // A part of the plans that is still to be searched.
  struct Node {
    std::shared_ptr<const State> parent;
    Branching branching;
    bool more = false;
  };

  double Cutoff() const;
  // `bound` holds for the node at hand.
  void Report(double bound);
  bool Closes(double bound);
  // Prices all columns, raises `bound`, and narrows the state by what that proves. False if the
  // node is closed.
  bool Tighten(State& state, double& bound);
  bool Round(State& state, int iterations, double& bound);
  // False once the root is closed, or has been branched on.
  bool AdvanceRoot();
  // Given the gap before the last plans were made.
  bool WorthDiving(double earlier_gap) const;
  // True if it found a better plan.
  bool DiveFromRoot();
  void SolveNode(const Node& picked, double bound);
  void Branch(State state, double bound);

  const FleetProgram& model_;
  Heuristics& heuristics_;
  const std::function<double(double)> cutoff_;
  const std::function<void(double)> on_bound_;
  Team& team_;
  Pricing pricing_;  // Of the state at hand.
  State root_;
  bool at_root_ = true;
  double root_bound_ = 0;
  std::vector<double> root_bounds_;  // By round.
  int next_root_plans_ = 2;
  bool diving_ = false;
  int dives_ = 0;
  int vain_dives_ = 0;              // In a row.
  int64_t iterations_to_dive_ = 0;  // Those that nodes may take before the next.

  double proven_ = 0;
  NodeQueue<Node> nodes_;
  int64_t solved_ = 0;
  double next_plans_ = 0;
  double patience_ = 1;
};

}  // namespace relocus::k_median
