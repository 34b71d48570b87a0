// The inner loops of the engine for drifting groups, vectorised for the processor at hand.
#pragma once

#include <span>

#include "solvers/engines/facility_location/lanes.h"

namespace relocus::facility_location {

// How an iteration mixes its result: `keep` of the step, carried on to twice its length, and the
// rest of where the run began. A run ends with a plain step.
struct Blend {
  float keep = 1;
  bool plain = false;
};

// Projects the shares of one block, whose cells are `own`, onto "served once, or pay the limit".
// `share` holds the step carried on to twice its length, until `blend` mixes it on the next call.
// `bids` and `contenders` are scratch space with room for the cells.
void StepShares(CellTable table, std::span<const int> own, BlockState& block, Blend blend,
                Lanes* bids, int* contenders);

// Sets contributions[c] to where a step would take the contribution of cell c, and steps[c] to the
// step's size. Returns the sum of the contributions, which are at least 0.
float ProposeContributions(std::span<const Cell> cells, const BlockState* blocks, float step_factor,
                           Lanes* contributions, Lanes* steps);

// Lowers each contribution by its step times one level, but not below 0, so that they add up to
// `opening_cost`. Starts from the guess `level`, and returns the level.
float ProjectContributions(std::span<Lanes> contributions, const Lanes* steps, float opening_cost,
                           float level);

// Gives the cells `own` their new contributions, and steps their switch duals.
void SettleCells(CellTable table, std::span<Cell> own, const BlockState* blocks,
                 const Lanes* contributions, Blend blend);

// contributions = max(0, multiplier - cost), in each block.
void ImplyContributions(std::span<const BlockState> blocks, const Lanes* costs,
                        Lanes* contributions);
// In double precision.
double SumLanes(std::span<const Lanes> contributions);

// One step of the clients' cheapest paths, for one site. For each block b and its lanes,
//   labels = costs + contributions + min(switches, before[earlier[b]] - best_before[earlier[b]]),
// or with `switches` for the minimum if `before` is null or earlier[b] is negative. It also lowers
// `best` to the labels.
struct PathStep {
  std::span<const int> earlier;
  const double* switches;
  const double* best_before;
};
void ExtendPaths(const PathStep& step, const Lanes* costs, const Lanes* contributions,
                 const double* before, double* labels, double* best);

}  // namespace relocus::facility_location
