// A bound on one step alone, in which tolls on the sites stand in for the moves (see SiteTolls).
// The steps' bounds add up, so each can narrow its own thresholds: the work grows with the number
// of steps, where branching on all thresholds together would grow exponentially.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "solvers/engines/k_median/ordered/box.h"
#include "solvers/engines/k_median/relaxation.h"

namespace relocus::k_median {

class StepBound {
 public:
  // `team` must not be running a loop. `tolls` is empty, or has one per site.
  StepBound(const Model& whole, int step, Ranks ranks, std::vector<double> tolls, Team& team);

  // On the step's service cost plus its tolls.
  double bound() const { return least_toll_ + cases_.begin()->first; }
  // The box of the least bound, where the best thresholds are likely to be.
  const Box& weakest() const { return cases_.begin()->second.box; }

  // Splits the weakest box, and bounds the halves. `plan` is the step of the best plan known, and
  // `gap` the share of its cost that need not be proven. False if that would gain nothing.
  bool Refine(const StepSolution& plan, double gap, Team& team);

 private:
  struct Case {
    Box box;
    std::optional<Relaxation> relaxation;
  };

  std::optional<std::pair<int, double>> ChooseSplit(const Profile& profile, double gap) const;

  const Ranks ranks_;
  std::vector<double> tolls_;  // Less the least.
  double least_toll_ = 0;      // For all facilities.
  const Instance instance_;    // The step alone.
  const ClientIndex index_;
  const bool whole_;
  std::multimap<double, Case> cases_;  // By bound. The boxes cover all plans.
};

// The sum of the steps' bounds under one set of tolls.
class StepBounds {
 public:
  // `tolls` is empty, or as SiteTolls gives them.
  StepBounds(const Model& model, const std::vector<Ranks>& ranks,
             std::vector<std::vector<double>> tolls, Team& team);

  double bound() const;
  const StepBound& step(int t) const { return *steps_[t]; }
  // Refines every step a few times. False if none can gain.
  bool Refine(const Solution& best, double gap, Team& team);

 private:
  double origin_tolls_ = 0;
  std::vector<std::unique_ptr<StepBound>> steps_;
};

}  // namespace relocus::k_median
