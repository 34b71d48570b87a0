#pragma once

#include <cstdint>

#include "solvers/engines/covering/coverage/model.h"

namespace relocus::covering {

// Keeps the best plan, and makes new ones: it rounds the relaxation, improves the result by paths
// or, where there are no moves, by simulated annealing, and crosses that with the best.
class Heuristics final : public k_median::Heuristics {
 public:
  Heuristics(const Model& model, uint64_t seed, Team& team);

  // Its cost is infinite until the first offer.
  const RoutedPlan& best() const { return best_; }

  // The greedy plan of each layer by itself.
  void OfferGreedy();
  // Lets later searches do about so many nanoseconds' more work.
  void Grant(int64_t work) { credit_ += work; }

  double best_cost() const override { return best_.cost; }
  double OfferSites(Plan plan) override;
  bool Improve(const Relaxation& relaxation) override;

 private:
  RoutedPlan Merge(RoutedPlan base, RoutedPlan other) const;

  const Model& model_;
  Team& team_;
  uint64_t next_seed_;
  RoutedPlan best_;
  int64_t credit_ = 0;
  int64_t next_work_;  // Of the next annealing.
};

}  // namespace relocus::covering
