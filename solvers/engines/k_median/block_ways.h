#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/engines/k_median/tile.h"
#include "solvers/model/pairs.h"

namespace relocus::k_median {

// The pairs of a run of blocks, block after block, and within one by site.
class BlockWays {
 public:
  BlockWays() = default;
  // A block has kLanes of the clients. Its spare lanes repeat its first.
  BlockWays(const Pairs& pairs, std::span<const int> clients);

  // For each site that any client has a way to: its position in `sites`, which rise, or kNone.
  void Locate(std::span<const int> sites, std::vector<int>& positions) const;
  // Lists the positions that a client of the block has a way to, and makes the table of their
  // distances.
  void Expand(int block, std::span<const int> positions, std::vector<int>& near,
              std::vector<double>& table) const;

 private:
  struct Row {
    int site = 0;        // A position in `sites_`.
    uint32_t lanes = 0;  // A bit for each that has a way.
    uint32_t first = 0;  // Where its distances begin.
  };

  std::vector<int> sites_;
  std::vector<int> starts_ = {0};  // The first row of each block, and the number of rows.
  std::vector<Row> rows_;
  std::vector<double> distances_;
};

}  // namespace relocus::k_median
