// The rows of a folded scenario, split by whole days or weeks for cross-validation.
#pragma once

#include <cstdint>
#include <vector>

#include "client/io/geometry/posts.h"
#include "client/io/geometry/ruler.h"
#include "client/io/scenario/scenario.h"

namespace relocus::io {

class HeldOut {
 public:
  // `instance` is the scenario's, with a k-median or coverage problem. Both must outlive this.
  // Every so many days or weeks, as there are `folds`, make one fold.
  HeldOut(const Scenario& scenario, const v1::Instance& instance, int folds);

  const v1::Instance& instance() const { return instance_; }
  // The instance with the demand of the other folds only, and the same sites in the same order.
  // Where that is much quicker, the demand of k-median is gathered at some of its positions. That
  // of coverage is not, since the least shift can put it out of reach.
  v1::Instance Training(int fold) const;
  // The share of all demand in that.
  double TrainingShare(int fold) const;

  // Results are kept by day, also where the folds are of weeks.
  int day_count() const { return demands_.size(); }
  int FoldOfDay(int day) const;
  double demand(int day) const { return demands_[day]; }
  // Adds the cost of each row of the fold, at its true position, to its day: demand * distance, or
  // in coverage the demand that is missed.
  void Measure(int fold, const v1::Solution& plan, std::vector<double>& costs) const;

 private:
  int FoldOf(int event) const { return scenario_.period_of[event] % folds_; }
  int DayOf(int event) const;
  void Gather();
  // Of one unit of demand at each of these clients.
  std::vector<double> UnitCosts(int t, const v1::StepSolution& plan,
                                const std::vector<int>& clients) const;

  const Scenario& scenario_;
  const v1::Instance& instance_;
  const int folds_;
  const Ruler ruler_;
  std::vector<double> demands_;
  // If demand is gathered: the instance without clients, on the points that it then needs; and by
  // point of the scenario, the one that stands for it.
  v1::Instance frame_;
  std::vector<uint32_t> stand_ins_;
};

}  // namespace relocus::io
