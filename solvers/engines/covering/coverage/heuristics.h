#pragma once

#include <cstdint>
#include <vector>

#include "solvers/engines/covering/coverage/neighbourhood.h"

namespace relocus::covering {

// Keeps the best plan, and makes new ones: it rounds the relaxation, improves the result by descent
// and simulated annealing, and crosses that with earlier plans.
class Heuristics final : public k_median::Heuristics {
 public:
  Heuristics(const Model& model, uint64_t seed, Team& team);

  // Its cost is infinite until the first offer.
  const RoutedPlan& best() const { return best_; }

  // The greedy plan of each layer by itself.
  void OfferGreedy();
  // For each round or node of the tree, so that annealing keeps to its share of the time.
  void Grant() { credit_ += round_work_; }

  double best_cost() const override { return best_.cost; }
  const Plan& best_plan() const override { return best_.plan; }
  double OfferSites(Plan plan) override;
  bool Improve(const Relaxation& relaxation) override;

 private:
  void SearchTwice(const Neighbourhood& near, const Relaxation& relaxation, int64_t work);
  RoutedPlan Merge(RoutedPlan base, RoutedPlan other) const;

  const Model& model_;
  Team& team_;
  uint64_t next_seed_;
  RoutedPlan best_;
  // Where there are no moves: plans that take turns to be crossed with new ones, and so stay unlike
  // the best.
  std::vector<RoutedPlan> pool_;
  int64_t round_work_;  // These three are in about nanoseconds.
  int64_t credit_ = 0;
  int64_t next_work_ = 0;
};

}  // namespace relocus::covering
