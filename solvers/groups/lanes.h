// The data layout that the vector kernels work on: clients go eight at a time.
#pragma once

#include <limits>

namespace relocus::groups {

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
// primal-dual method is drawn back to where its run began: the fields named `start`. The order
// keeps what a pass reads on few cache lines.
struct alignas(64) Cell {
  Lanes cost;  // With half a switch for each side on which the site has no cell.
  Lanes share_start;
  Lanes share;  // How much of the client the site serves.
  Lanes toll;   // What the client pays towards the site.
  Lanes pull;   // The price of share now less share in the next step.
  Lanes pull_start;
  Lanes toll_start;
  int block = 0;
  int before = 0;  // The same clients and site in the steps around. Cell 0 stands for none.
  int after = 0;
};

// The same for one block of clients in one step.
struct BlockState {
  Lanes price;  // Of being served.
  Lanes limit;  // Cells cover every site that is of use below this, so the price may not pass it.
  Lanes scale;  // The step size of prices. Its inverse is that of shares.
  Lanes link;   // Half the cost of a switch between this step and the next.
  Lanes pull_step;
};

}  // namespace relocus::groups
