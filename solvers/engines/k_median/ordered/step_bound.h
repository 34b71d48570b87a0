// Lagrangian decomposition by step: a bound on one step alone, in which site costs stand in for the
// moves (see SiteCostsOfMoves). The steps' bounds add up, so each can narrow its own thresholds:
// the work grows with the number of steps, where branching on all thresholds together would grow
// exponentially.
#pragma once

#include <memory>
#include <optional>

#include "solvers/engines/k_median/multipliers.h"
#include "solvers/engines/k_median/ordered/box.h"
#include "solvers/math/node_queue.h"
#include "solvers/math/safe_sum.h"

namespace relocus::k_median {

class StepBound {
 public:
  // `team` must not be running a loop. `site_costs` is empty, or has one per site.
  StepBound(const Model& whole, int step, Ranks ranks, std::vector<double> site_costs, Team& team);

  // On the step's service cost plus its site costs.
  SafeSum bound() const { return least_site_cost_ + SafeSum(nodes_.bound(), 1); }
  // The box of the least bound, where the best thresholds are likely to be.
  const Box& weakest() const { return nodes_.best().box; }

  // Splits the weakest box, and bounds the halves. `plan` is the step of the best plan known, and
  // `gap` the share of its cost that need not be proven. False if that would gain nothing.
  bool Refine(const StepSolution& plan, double gap, Team& team);

 private:
  struct Node {
    Box box;
    std::optional<Relaxation> relaxation;
  };

  std::optional<std::pair<int, double>> ChooseBranching(const Profile& profile, double gap) const;

  const Ranks ranks_;
  std::vector<double> site_costs_;  // Less the least.
  SafeSum least_site_cost_;         // For all facilities.
  const Instance instance_;         // The step alone.
  const ClientIndex index_;
  const bool whole_;
  NodeQueue<Node> nodes_;  // The boxes cover all plans.
};

// The sum of the steps' bounds under one set of site costs.
class StepBounds {
 public:
  // `site_costs` is empty, or as SiteCostsOfMoves gives them.
  StepBounds(const Model& model, const std::vector<Ranks>& ranks,
             std::vector<std::vector<double>> site_costs, Team& team);

  double bound() const;
  const StepBound& step(int t) const { return *steps_[t]; }
  // Refines every step a few times. False if none can gain.
  bool Refine(const Solution& best, double gap, Team& team);

 private:
  SafeSum origin_costs_;
  std::vector<std::unique_ptr<StepBound>> steps_;
};

}  // namespace relocus::k_median
