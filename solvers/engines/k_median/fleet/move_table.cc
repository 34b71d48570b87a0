#include "solvers/engines/k_median/fleet/move_table.h"

#include <utility>

namespace relocus::k_median {

MoveTable::MoveTable(MoveCosts costs)
    : costs_(std::move(costs)),
      kept_(costs_.rows.size(), LanesFor(costs_.columns.size()), costs_.rules.room) {}

float MoveTable::Cost(int row, int column) const {
  if (row == kNone || column == kNone) return 0;
  if (const MoveBlocks* blocks = blocks_.load(std::memory_order_acquire)) {
    if (const float* kept = blocks->Find(row, column)) return *kept;
  }
  if (const Lanes* kept = kept_.Find(row)) return Entry(kept, column);
  return costs_.Entry(row, column);
}

const float* MoveTable::Row(int row, std::vector<float>& spare) const {
  const Lanes* kept = kept_.Find(row);
  if (kept == nullptr && costs_.rules.room > 0) {
    kept = kept_.Keep(row, [&](Lanes* own) {
      costs_.Fill(row, costs_.columns, nullptr, reinterpret_cast<float*>(own));
    });
  }
  if (kept != nullptr) return reinterpret_cast<const float*>(kept);
  spare.resize(costs_.columns.size());
  costs_.Fill(row, costs_.columns, nullptr, spare.data());
  return spare.data();
}

const MoveBlocks& MoveTable::blocks() const {
  if (const MoveBlocks* blocks = blocks_.load(std::memory_order_acquire)) return *blocks;
  const std::lock_guard lock(making_blocks_);
  if (!own_blocks_) own_blocks_ = std::make_unique<MoveBlocks>(costs_);
  blocks_ = own_blocks_.get();
  return *own_blocks_;
}

}  // namespace relocus::k_median
