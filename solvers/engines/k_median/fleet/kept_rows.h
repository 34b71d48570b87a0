#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "solvers/engines/k_median/tile.h"

namespace relocus::k_median {

// Rows of one length that are kept once they have been computed. Thread-safe.
class KeptRows {
 public:
  // Their bytes are taken off `room` for as long as they are kept.
  KeptRows(size_t count, size_t length, std::atomic<int64_t>& room)
      : rows_(count), length_(length), room_(room) {}
  ~KeptRows() {
    for (Lanes* row : rows_) delete[] row;
    room_ += bytes_;
  }

  int64_t bytes() const { return bytes_; }
  // Null if the row is not kept.
  const Lanes* Find(int row) const { return rows_[row].load(std::memory_order_acquire); }

  template <typename Fill>
  const Lanes* Keep(int row, const Fill& fill) {
    auto values = std::make_unique_for_overwrite<Lanes[]>(length_);
    fill(values.get());
    // Another thread may have kept the row meanwhile.
    if (Lanes* other = nullptr; !rows_[row].compare_exchange_strong(other, values.get()))
      return other;
    bytes_ += length_ * sizeof(Lanes);
    room_ -= length_ * sizeof(Lanes);
    return values.release();
  }

 private:
  std::vector<std::atomic<Lanes*>> rows_;
  const size_t length_;
  std::atomic<int64_t>& room_;
  std::atomic<int64_t> bytes_ = 0;
};

}  // namespace relocus::k_median
