// The state of the linear relaxation that facility_location.h states, on a core of cells.
#pragma once

#include <algorithm>
#include <random>
#include <span>
#include <vector>

#include "solvers/engines/facility_location/distance_orders.h"
#include "solvers/engines/facility_location/plan.h"

namespace relocus::facility_location {

// The radii that a branch of the search leaves to an opening. In facility location an open one has
// 0.
struct Range {
  float low = kClosed;
  float high = kNoWay;

  // What the contributions within `radius` may add up to.
  double Capacity(float opening_cost, float radius) const {
    return low == kClosed ? double{opening_cost} + radius : std::max(double{radius} - low, 0.0);
  }
};

// A client of a core cell, in a slot's list by rising distance. For sum of radii.
struct RankedClient {
  int entry;  // A lane of the slot's cells, counted from the first.
  float distance;
};

struct Relaxation {
  // Takes its first multipliers and its step sizes from `plan`. It has no cells until RefreshCore.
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
  std::span<const RankedClient> ranked_of(int slot) const {
    return std::span(ranked).subspan(kLanes * cell_starts[slot], ranked_counts[slot]);
  }

  float link(int visit) const { return blocks[visit / kLanes].link[visit % kLanes]; }
  // The links from the step before to these clients.
  Lanes LinksBefore(int block) const {
    return model.Earlier(block, [&](int before) -> const Lanes& { return blocks[before].link; });
  }
  const Range& range_of(int slot) const { return ranges[model.slot(slot).opening]; }
  float ShareOf(int slot, const RankedClient& client) const {
    return cells[cell_starts[slot] + client.entry / kLanes].share[client.entry % kLanes];
  }
  // The largest radius at which the slot is open by more than `level`, or kClosed.
  float RadiusAt(int slot, float level) const;

  const Model& model;
  const DistanceOrders orders;
  std::vector<Range> ranges;  // By opening. RefreshCore must follow a change.
  // By slot: cells cover the clients up to this distance. A slot at kClosed is outside the core: it
  // has no cells, and its contributions follow from the multipliers. In facility location a site's
  // slots enter and leave together.
  std::vector<float> reaches;

  std::vector<Cell> cells;  // By slot, then block. Cell 0 is all zeros.
  std::vector<Partners> partners;
  std::vector<int> cell_starts;
  std::vector<int> cell_slots;
  std::vector<int> block_cells;
  std::vector<int> block_starts;
  std::vector<RankedClient> ranked;
  std::vector<int> ranked_counts;
  std::vector<Cell> spare_cells;  // Memory for the next RefreshCore.

  std::vector<BlockState> blocks;
  std::vector<Lanes> magnitudes;  // By block: about what a client pays beyond its nearest site.
  std::vector<Lanes> headroom;    // By block: the limit less the multiplier, when it was set.
  float primal_weight = 1;        // Step sizes are this times the magnitudes.

  std::vector<float> openness;  // By opening: the largest share, as of the last RunPdhg.
  double value = kInfinity;     // What those shares cost, counting the limit for what is unserved.
  double unserved = 0;          // That last part.
};

struct Pricing {
  double bound = 0;  // On every plan within the ranges. Infinite if there is none.
  // By opening: a plan that makes it costs at least this more than the bound.
  std::vector<double> reduced_costs;
  // By slot: the reach that it should have, and by how much it would lower the bound without it.
  std::vector<float> wanted;
  std::vector<float> violation;
  std::vector<int> growth;  // And about how many cells that would add.
};

// Prices all pairs of a visit and a slot. Throws OutOfRoom.
Pricing PriceAll(const Relaxation& relaxation, Team& team);

// Moves the limits on, admits the most violated slots if there is a `pricing`, and chooses the
// cells afresh. Returns whether all that were wanted are in the core. Throws OutOfRoom.
bool RefreshCore(const Pricing* pricing, std::mt19937_64& random, Relaxation& relaxation,
                 Team& team);

// One run of the primal-dual hybrid gradient method (PDHG), with Halpern's anchoring.
void RunPdhg(int iterations, Relaxation& relaxation, Team& team);

}  // namespace relocus::facility_location
