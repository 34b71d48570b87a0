// The linear relaxation, on the few cells that matter.
//
// A client pays a toll wherever a site serves it. If the tolls at each hub add up to no more than
// opening it costs (in sum of radii: within each radius), the clients' cheapest paths through the
// steps, tolls included, add up to a lower bound.
#pragma once

#include <algorithm>
#include <random>
#include <span>
#include <vector>

#include "solvers/engines/facility_location/distance_orders.h"
#include "solvers/engines/facility_location/plan.h"

namespace relocus::facility_location {

// The radii that a branch of the search leaves to a hub. In facility location an open one has 0.
struct Range {
  float low = kClosed;
  float high = kNoWay;

  // What the tolls within `radius` may add up to.
  double Capacity(float fee, float radius) const {
    return low == kClosed ? double{fee} + radius : std::max(double{radius} - low, 0.0);
  }
};

// A client of a live cell, in a slot's list by rising distance. For sum of radii.
struct Rung {
  int entry;  // A lane of the slot's cells, counted from the first.
  float distance;
};

struct Relaxation {
  // Takes its first prices and its step sizes from `plan`. It has no cells until Refresh.
  Relaxation(const Plan& plan, Team& team);

  CellTable table() { return {cells.data(), partners.data()}; }
  std::span<Cell> cells_of(int slot) {
    return {cells.data() + cell_starts[slot], cells.data() + cell_starts[slot + 1]};
  }
  std::span<const Cell> cells_of(int slot) const {
    return {cells.data() + cell_starts[slot], cells.data() + cell_starts[slot + 1]};
  }
  std::span<const int> cells_in(int block) const {
    return {block_cells.data() + block_starts[block], block_cells.data() + block_starts[block + 1]};
  }
  std::span<const Rung> rungs_of(int slot) const {
    return std::span(rungs).subspan(kLanes * cell_starts[slot], rung_counts[slot]);
  }
  std::span<const BlockState> blocks_of(int step) const {
    return {blocks.data() + model.first_block(step), blocks.data() + model.first_block(step + 1)};
  }
  float link(int visit) const { return blocks[visit / kLanes].link[visit % kLanes]; }
  // The links from the step before to these clients.
  Lanes LinksBefore(int block) const {
    return model.Earlier(block, [&](int before) -> const Lanes& { return blocks[before].link; });
  }
  const Range& range_of(int slot) const { return ranges[model.slot(slot).hub]; }
  float ShareOf(int slot, const Rung& rung) const {
    return cells[cell_starts[slot] + rung.entry / kLanes].share[rung.entry % kLanes];
  }
  // The largest radius at which the slot is open by more than `level`, or kClosed.
  float RadiusAt(int slot, float level) const;

  const Model& model;
  const Ladders ladders;
  std::vector<Range> ranges;  // By hub. Refresh must follow a change.
  // By slot: cells cover the clients up to this distance. A slot at kClosed sleeps: it has no
  // cells, and its tolls follow from the prices. In facility location a site's slots sleep
  // together.
  std::vector<float> reaches;

  std::vector<Cell> cells;  // By slot, then block. Cell 0 is all zeros.
  std::vector<Partners> partners;
  std::vector<int> cell_starts;
  std::vector<int> cell_slots;
  std::vector<int> block_cells;
  std::vector<int> block_starts;
  std::vector<Rung> rungs;
  std::vector<int> rung_counts;
  std::vector<Cell> spare_cells;  // Memory for the next Refresh.

  std::vector<BlockState> blocks;
  std::vector<Lanes> worths;    // By block: about what a client pays beyond its nearest site.
  std::vector<Lanes> headroom;  // By block: the limit less the price, as of the last Refresh.
  float weight = 1;             // Step sizes are this times the worths.

  std::vector<float> openness;  // By hub: the largest share, as of the last Iterate.
  double value = kInfinity;     // What those shares cost, counting the limit for what is unserved.
  double unserved = 0;          // That last part.
};

struct Prices {
  double bound = 0;  // On every plan within the ranges. Infinite if there is none.
  // By hub: opening it adds at least this to the bound.
  std::vector<double> slacks;
  // By slot: the reach that it should have, and by how much it would lower the bound without it.
  std::vector<float> wanted;
  std::vector<float> urgency;
  std::vector<int> growth;  // And about how many cells that would add.
};

// Prices all clients at all slots. Throws OutOfRoom.
Prices Price(const Relaxation& relaxation, Team& team);

// Moves the limits on, wakes the most urgent slots if there are `prices`, and chooses the cells
// afresh. Returns whether all that were wanted are awake. Throws OutOfRoom.
bool Refresh(const Prices* prices, std::mt19937_64& random, Relaxation& relaxation, Team& team);

// One run of a primal-dual hybrid gradient method, with Halpern's anchoring.
void Iterate(int iterations, Relaxation& relaxation, Team& team);

}  // namespace relocus::facility_location
