#pragma once

#include <optional>

#include "solvers/engines/k_median/plan.h"

namespace relocus::k_median {

// Partition crossover. Two good plans differ in patches of space and time that share no client and
// no move. This takes from `other` the patches where it is better, so that a plan which is worse on
// the whole still helps. Nothing if there are none. The result is not matched.
std::optional<Plan> PartitionCrossover(const Model& model, const CostedPlan& base,
                                       const CostedPlan& other);

}  // namespace relocus::k_median
