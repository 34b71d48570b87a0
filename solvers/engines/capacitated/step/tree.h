// Best-first branch and bound for one step: on regions, on sites, and then on the assignment.
#pragma once

#include <memory>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "solvers/base/team.h"
#include "solvers/engines/capacitated/step/ascent.h"
#include "solvers/engines/capacitated/step/branching.h"
#include "solvers/incumbent.h"
#include "solvers/math/node_queue.h"

namespace relocus::capacitated {

class Tree {
 public:
  // `model` must outlive it. Its open nodes take about `most_bytes` at most.
  Tree(const StepModel& model, std::vector<double> multipliers, int64_t most_bytes, uint64_t seed,
       Stop& stop);

  const Layout& best() const { return best_; }
  // True if it is better.
  bool Offer(Layout layout);

  double bound() const { return std::min(nodes_.bound(), at_root_ ? root_.bound : kInfinity); }
  bool at_root() const { return at_root_; }
  bool exhausted() const { return !at_root_ && nodes_.empty(); }
  bool refuted() const { return !best_.feasible() && bound() >= model_.dearest; }
  // Whether some sites could hold the clients if these were split.
  bool splitting_would_do() const { return splitting_would_do_; }
  const Node& root() const { return root_; }
  int64_t work() const { return work_; }

  // A round at the root, or a few nodes. Plans within `gap` of the best are not needed.
  void Advance(TargetGap gap, Team& team);
  // Looks for a plan by opening the likeliest sites, a share at a time, and ascending after each.
  void Dive(Team& team);

 private:
  // What one thread does between two meetings.
  struct Visit;

  double Cutoff(TargetGap gap, const Visit& visit) const;
  void AdvanceRoot(TargetGap gap);
  void Solve(TargetGap gap, Visit& visit) const;
  void SolveShares(const std::vector<int>& sites, TargetGap gap, Visit& visit) const;
  void Branch(Visit& visit) const;
  void DiveOnce(Visit& visit) const;
  std::vector<int> Rank(Visit& visit) const;
  void Round(Visit& visit) const;
  void Try(std::vector<int> sites, Visit& visit) const;
  int Affordable(int visits) const;
  Visit StartVisit(Node node, int member);
  void Finish(Visit& visit);

  const StepModel& model_;
  Stop& stop_;
  std::mt19937_64 random_;
  std::vector<std::unique_ptr<Ascent>> ascents_;  // One for each visit of a batch.
  int64_t list_bytes_ = 0;                        // Of each.
  Layout best_;
  bool splitting_would_do_ = false;
  Node root_;
  bool at_root_ = true;
  std::vector<double> root_bounds_;  // By round.
  NodeQueue<Node> nodes_;
  Pseudocosts pseudocosts_;
  absl::flat_hash_set<uint64_t> tried_;  // Of choices of sites.
  int64_t work_ = 0;
  int64_t planning_work_ = 0;
};

}  // namespace relocus::capacitated
