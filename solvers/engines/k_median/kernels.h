// The inner loops of the k-median engine, vectorised for the processor at hand.
// A `table` holds kLanes distances for each site, site after site.
#pragma once

#include <span>

#include "solvers/engines/k_median/tile.h"

namespace relocus::k_median {

// A cost times this, converted to float, is never above the cost.
inline constexpr double kRoundDown = 1 - 1.01 / (1 << 24);

struct TwoNearest {
  LanesOf<double> first;
  LanesOf<double> second;
  LanesOf<double> site;  // Of `first`: a whole number.
};

// Takes the rows of `table`, which belong to `sites`, into account. The earlier site wins a tie.
void UpdateNearest(const double* table, std::span<const int> sites, TwoNearest& nearest);

// Appends to `rows` the costs, rounded down and at most `ceiling`, of each of the `count` sites
// that is cheaper than `radius` for some client, and its position to `kept`. Returns how many.
int KeepCheapRows(const double* table, int count, const Weighting& weighting, const Lanes& radius,
                  double ceiling, Lanes* rows, int* kept);

// savings[i] = the sum of max(0, multiplier - cost) at site i, in double precision.
void TableSavings(const double* table, int count, const Weighting& weighting,
                  const Lanes& multipliers, double* savings);

// changes[r] = how much more row r saves at the multipliers `after` than at `before`.
void SavingChanges(std::span<const Lanes> rows, const Lanes& before, const Lanes& after,
                   float* changes);

// The multipliers of one block during a run of PDHG.
struct MultiplierBlock {
  Lanes multiplier;
  Lanes start;  // The multiplier when the run began.
  Lanes drift;  // The sum of multiplier - start over the iterations.
  Lanes step;
  Lanes limit;  // The tile holds every cost below this, so the multiplier may not pass it.
};

struct OpenRow {
  int row;
  float open;
};

// The space that one member of a team reuses from tile to tile.
struct alignas(64) TileScratch {
  std::vector<Lanes> totals;
  std::vector<OpenRow> open_rows;
};

// Sets the step sizes of a tile's blocks. On entry `step` is the scale of each multiplier. It is
// divided by the total weight of the sites within the client's limit, and column_norms[i] becomes
// the total scale of the clients that have site i within theirs.
void SizeSteps(const Tile& tile, const float* site_weights, MultiplierBlock* blocks,
               float* column_norms, TileScratch& scratch);

// Moves every multiplier by an exact proximal step, given how far each site of the tile is open,
// and sets what each site saves at the new multipliers.
void StepMultipliers(const Tile& tile, const float* open, MultiplierBlock* blocks, float* savings,
                     TileScratch& scratch);

}  // namespace relocus::k_median
