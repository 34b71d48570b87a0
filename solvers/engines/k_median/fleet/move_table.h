#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "solvers/engines/k_median/fleet/move_blocks.h"

namespace relocus::k_median {

// The costs of the moves between two lists of points. Rows are computed when first needed.
// Thread-safe.
class MoveTable {
 public:
  explicit MoveTable(MoveCosts costs);

  bool straight_is_best() const { return costs_.straight_is_best(); }

  // It is in `spare` if there is no room to keep it.
  const float* Row(int row, std::vector<float>& spare) const;
  // One entry, without computing its row. To come on or go off duty, from or to kNone, is free.
  float Cost(int row, int column) const;

  // For searches over the whole table. Made when first needed.
  const MoveBlocks& blocks() const;

 private:
  const MoveCosts costs_;
  mutable KeptRows kept_;
  mutable std::mutex making_blocks_;
  mutable std::unique_ptr<const MoveBlocks> own_blocks_;
  mutable std::atomic<const MoveBlocks*> blocks_ = nullptr;
};

}  // namespace relocus::k_median
