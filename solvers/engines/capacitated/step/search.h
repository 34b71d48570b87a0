// The search of one step: its tree, dives and neighbourhoods take turns.
#pragma once

#include <vector>

#include "solvers/engines/capacitated/step/neighbourhoods.h"

namespace relocus::capacitated {

// For the open nodes of all steps together.
inline constexpr int64_t kNodeBytes = int64_t{256} << 20;

class StepSearch {
 public:
  StepSearch(StepModel model, std::vector<double> multipliers, int64_t most_bytes, uint64_t seed,
             Stop& stop);
  StepSearch(const StepSearch&) = delete;

  const StepModel& model() const { return model_; }
  const Tree& tree() const { return tree_; }
  // Its cost need not be set.
  void Offer(Layout layout);

  // The tree is not exhausted. Plans within `gap` of the best are not needed.
  void Advance(TargetGap gap, Team& team);
  int64_t work() const { return tree_.work() + neighbourhoods_.work(); }

 private:
  const StepModel model_;
  Tree tree_;
  Neighbourhoods neighbourhoods_;
  int64_t next_dive_ = 0;  // In work.
  double credit_ = 0;      // The work that the neighbourhoods may do before the tree's next turn.
};

}  // namespace relocus::capacitated
