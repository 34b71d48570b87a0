// The data layout that the vector kernels work on: clients go eight at a time.
#pragma once

#include <array>
#include <limits>

namespace relocus::facility_location {

inline constexpr int kLanes = 8;
inline constexpr float kNoWay = std::numeric_limits<float>::infinity();

// One value for each client of a block.
struct alignas(32) Lanes {
  float at[kLanes] = {};

  float& operator[](int lane) { return at[lane]; }
  float operator[](int lane) const { return at[lane]; }
};

// Entry `index` of a row of lanes.
inline float& At(Lanes* row, int index) { return row[index / kLanes][index % kLanes]; }
inline float At(const Lanes* row, int index) { return row[index / kLanes][index % kLanes]; }

// The relaxation's variables between one block of clients and one site, in one step. The
// Halpern iteration of PDHG is drawn back to where its run began: the fields named `start`. The
// order keeps what a pass reads on few cache lines.
struct alignas(64) Cell {
  Lanes cost;  // With half a switch for each side on which the site has no cell.
  Lanes share_start;
  Lanes share;         // How much of the client the site serves.
  Lanes contribution;  // What the client pays towards the site: the multiplier of x <= y.
  Lanes switch_dual;   // The multiplier of this share less that in the next step.
  Lanes switch_dual_start;
  Lanes contribution_start;
  int block = 0;
  // The same clients and site in the steps around. Cell 0 stands for none. Across a seam the
  // clients are in several cells, and it is ~n for the n-th Partners.
  int before = 0;
  int after = 0;
};

// For each lane of a cell, where its client is across a seam: 8 times a cell plus a lane, or 0.
using Partners = std::array<int, kLanes>;

// All cells, and the ways from each to its neighbours in time.
struct CellTable {
  Cell* cells = nullptr;
  const Partners* partners = nullptr;

  // These may return `spare`.
  const Lanes& SwitchDualsBefore(const Cell& cell, Lanes& spare) const {
    if (cell.before >= 0) return cells[cell.before].switch_dual;
    for (int lane = 0; lane < kLanes; ++lane) {
      const unsigned at = partners[~cell.before][lane];
      spare[lane] = cells[at / kLanes].switch_dual[at % kLanes];
    }
    return spare;
  }
  // A client's own share, if it has no cell there.
  const Lanes& SharesAfter(const Cell& cell, Lanes& spare) const {
    if (cell.after >= 0) return cell.after == 0 ? cell.share : cells[cell.after].share;
    for (int lane = 0; lane < kLanes; ++lane) {
      const unsigned at = partners[~cell.after][lane];
      spare[lane] = at == 0 ? cell.share[lane] : cells[at / kLanes].share[at % kLanes];
    }
    return spare;
  }
  // Whether the client has a cell on that side.
  bool Linked(int side, int lane) const { return side >= 0 ? side > 0 : partners[~side][lane] > 0; }
};

// The same for one block of clients in one step.
struct BlockState {
  Lanes multiplier;  // Of being served.
  Lanes limit;       // On the multiplier: the core has every site that is of use below it.
  Lanes scale;       // The step size of multipliers. Its inverse is that of shares.
  Lanes link;        // Half the cost of a switch between this step and the next.
  Lanes switch_dual_step;
};

}  // namespace relocus::facility_location
