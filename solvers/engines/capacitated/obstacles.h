// Why the limits cannot be kept, with numbers.
#pragma once

#include <optional>
#include <span>

#include "solvers/engines/capacitated/step/model.h"

namespace relocus::capacitated {

// What counting shows without a search: too few sites, a client that fits nowhere, too little room
// or too much to fill, too many large clients, or clients that cannot reach enough room although
// every site is open.
std::optional<Violation> FindObstacle(const Instance& instance, std::span<const StepModel> steps,
                                      Stop& stop);

// For a step of which a search has proven that it has no plan.
Violation ExplainRefutation(const Instance& instance, int step, const StepModel& model,
                            bool splitting_would_do);

// Each step has a plan, but no moves join them.
Violation ExplainMoves();

}  // namespace relocus::capacitated
