// The columns of a table of moves in blocks of neighbours. Each row knows its least cost in every
// block, so a search skips the blocks where it cannot win. That assumes nothing of the distances.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "solvers/engines/k_median/fleet/kept_rows.h"
#include "solvers/engines/k_median/fleet/move_costs.h"

namespace relocus::k_median {

struct ColumnValue {
  int column = 0;
  double value = 0;
};

// Positions in a list of ColumnValues, the best first. With fewer than places, 0 fills up.
using BestColumns = std::array<int, 3>;

// Thread-safe.
class MoveBlocks {
 public:
  // `costs` must outlive it.
  explicit MoveBlocks(const MoveCosts& costs);

  // Null unless the row has been kept.
  const float* Find(int row, int column) const {
    const Lanes* const kept = kept_costs_.Find(row);
    return kept != nullptr ? &Entry(kept, places_[column]) : nullptr;
  }

  // Sets out[b] to the least labels[a] + cost(a, b), or, in the last digits of a float, to more,
  // but never to more than that with the unrounded costs. It is quickest if the rows likeliest to
  // win are in `first`.
  void Relax(std::span<const double> labels, std::span<const int> first,
             std::span<double> out) const;

  // For each of `rows`, those of `columns` with the least min(cost, most) + value.
  std::vector<BestColumns> Cheapest(std::span<const int> rows, std::span<const ColumnValue> columns,
                                    double most) const;

 private:
  struct Row {
    std::span<const Lanes> floors;
    const Lanes* costs = nullptr;  // By block. Null if they were not kept.
  };
  struct Spare {
    std::vector<Lanes> floors;
    std::vector<Lanes> costs;
  };

  size_t block_count() const { return points_.size() / kLanes; }
  Row GetRow(int row, Spare& spare) const;
  // The costs by block, of which at least `blocks` are right.
  const Lanes* CostsOf(int row, const Row& known, std::span<const int> blocks, Spare& spare) const;

  const MoveCosts& costs_;
  std::vector<int> twins_;  // By row: the place of the same point. Empty if that is of no use.
  // By place. With twins, the columns are joined by the points of rows that are not among them. The
  // last repeats until its block is full.
  std::vector<int> columns_;
  std::vector<Point> points_;
  std::vector<int> places_;  // By column.
  mutable KeptRows kept_floors_;
  mutable KeptRows kept_costs_;
};

}  // namespace relocus::k_median
