#pragma once

#include "solvers/engines/k_median/goal.h"

namespace relocus::k_median {

using Minimiser = SearchResult (*)(const Model&, const Goal&, const Solution* start, uint64_t seed,
                                   Team&);

// Decomposition by step. Carries on the search of a model that is not linked, from what its root
// found. Each step gets a tree of its own, from `minimise`, since one tree over all of them would
// be as large as their product.
SearchResult SearchStepByStep(const Model& model, const Goal& goal, SearchResult found,
                              Minimiser minimise, uint64_t seed, Team& team);

}  // namespace relocus::k_median
