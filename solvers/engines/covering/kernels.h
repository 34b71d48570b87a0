// The inner loops of the covering engines, vectorised for the processor at hand.
#pragma once

#include <cstdint>
#include <span>

#include "solvers/engines/k_median/k_median.h"

namespace relocus::covering {

using k_median::kLanes;
using k_median::Lanes;

// `table` has kLanes distances for each entry of `lanes`, which gets a bit for each within
// `radius`.
void LanesWithin(const double* table, double radius, std::span<uint32_t> lanes);

// Writes the positions of the values that are at least `least`, and returns how many.
int FindAtLeast(std::span<const double> values, double least, int* positions);

// The multipliers of sixteen groups during a run of PDHG.
struct GroupBlock {
  Lanes multiplier;
  Lanes start;  // The multiplier when the run began.
  Lanes drift;  // The sum of multiplier - start over the iterations.
  Lanes step;
  Lanes most;   // What a first facility saves.
  Lanes limit;  // How far the multiplier may rise in this run.
};

// Moves every multiplier by an exact proximal step, given how many facilities reach its group. Each
// further one, up to `count`, saves `busy` times as much as the one before.
void StepGroups(std::span<const Lanes> reached, float busy, int count, GroupBlock* blocks);

}  // namespace relocus::covering
