// The data layout that the vector kernels work on: clients go sixteen neighbours at a time.
#pragma once

#include <span>
#include <vector>

namespace relocus::k_median {

inline constexpr int kLanes = 16;

// The numbers from `begin` up to `end`.
struct Range {
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
};

// One value for each client of a block.
template <typename Value>
struct alignas(64) LanesOf {
  Value at[kLanes];

  Value& operator[](int lane) { return at[lane]; }
  const Value& operator[](int lane) const { return at[lane]; }
};
using Lanes = LanesOf<float>;

// How many Lanes hold so many values.
inline size_t LanesFor(size_t count) { return (count + kLanes - 1) / kLanes; }

// Takes a list of Lanes as one list of values.
template <typename List>
auto& Entry(List&& list, size_t i) {
  return list[i / kLanes][i % kLanes];
}

// Turns a distance into a cost: weight * (distance - nearest).
struct Weighting {
  LanesOf<double> weight;
  LanesOf<double> nearest;  // The distance of the nearest site, which every plan pays.
};

// The costs between a run of blocks and the sites near them. A block has a row for each site that
// matters to any of its clients, so no kernel needs a gather or a scatter.
struct Tile {
  std::vector<int> sites;      // Positions in the list of sites that the tile was built for.
  std::vector<int> starts;     // The first row of each block, and the number of rows.
  std::vector<int> row_sites;  // By row: a position in `sites`.
  std::vector<Lanes> rows;

  int block_count() const { return static_cast<int>(starts.size()) - 1; }
  std::span<const Lanes> RowsOf(int block) const {
    return {rows.data() + starts[block], rows.data() + starts[block + 1]};
  }
};

}  // namespace relocus::k_median
