// What goes into a search, and what comes out.
#pragma once

#include <functional>
#include <optional>

#include "solvers/engines/k_median/multipliers.h"

namespace relocus::k_median {

// What a search is for. Costs here are objectives: unscaled, under the model's costing.
struct Goal {
  // Plans that cost at least this are not needed, given the cost of the search's best, which is
  // infinite until there is one. It may only fall.
  std::function<double(double best)> cutoff;
  std::function<void(const CostedPlan&)> on_plan = [](const CostedPlan& /*feasible*/) {};
  std::function<void(double)> on_bound = [](double /*bound*/) {};
  // The most nodes to solve by branching, once there is a feasible plan.
  int64_t most_nodes = INT64_MAX;
};

struct SearchResult {
  std::optional<Violation> infeasibility;  // If this is set, nothing else is.
  CostedPlan best;
  double bound = 0;
  bool complete = false;  // Whether the bound reached the cutoff.
  Relaxation root;        // As it stood before any branching.
};

}  // namespace relocus::k_median
