// The whole search of a model: first plans, and then the tree.
#pragma once

#include <cstdint>
#include <span>

#include "solvers/engines/k_median/goal.h"

namespace relocus::k_median {

// Improves the plan and the bound in turn, and branches once the bound stalls, until the bound
// reaches the cutoff or the nodes run out. `start` is null or feasible. Throws OutOfRoom.
SearchResult Minimise(const Model& model, const Goal& goal, const Solution* start, uint64_t seed,
                      Team& team);

// The same from the root of a search whose costing differed only in where its hinges lie. `starts`
// holds at least one plan, and all are feasible.
SearchResult Resume(const Model& model, const Goal& goal, std::span<const Plan> starts,
                    Relaxation relaxation, uint64_t seed, Team& team);

}  // namespace relocus::k_median
