// The guesses that follow the likeliest one. As in Lemma 7, each has a threshold for every count of
// demand at which the rounded rank weights fall: the distance of that unit in an optimal plan.
#pragma once

#include <optional>
#include <vector>

#include "solvers/papers/flow_rounding/guess.h"

namespace relocus::papers::flow_rounding {

// First come the budgets, which halve from `high` to `low`. Under a budget each threshold is as
// long as a plan of that cost allows, so one of these few has a program that is worth at most the
// optimum, and no threshold that a plan of twice the optimum could not have. Then come all
// combinations of thresholds, on a coarse grid first, which is refined until its ratio is 1 +
// `delta`.
class GuessOrder {
 public:
  // The optimum is between `low` and `high`, which is above 0.
  GuessOrder(const Instance& instance, double delta, double low, double high);

  // Nothing after the last.
  std::optional<Guess> Next();

 private:
  struct Tiers {
    std::vector<double> weights;  // Falling.
    std::vector<double> costs;    // For all but the last: the weights of the units up to its end.
    std::vector<int> places;      // Likewise: of its threshold on the grid, from the longest.
  };

  template <typename Threshold>
  Guess Make(const Threshold& threshold) const;
  bool Advance();
  bool OnTheCoarserGrid() const;

  const double delta_;
  const double low_;
  const double high_;
  std::vector<Tiers> steps_;
  double budget_;
  double span_ = 0;  // The logarithm of the grid's longest threshold over its shortest.
  int cuts_ = 0;     // Of that span. 0 before the first grid.
};

}  // namespace relocus::papers::flow_rounding
