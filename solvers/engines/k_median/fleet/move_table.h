#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "solvers/model/problem.h"
#include "solvers/space/distances.h"

namespace relocus::k_median {

// What all tables of moves share.
struct MoveRules {
  const Distances& distances;
  Stop& stop;
  const Fleet& fleet;
  double forbidden = 0;  // The cost of a move that the fleet does not allow.
  // Bytes that tables may still spend on keeping rows. Beyond that, rows are computed each time.
  mutable std::atomic<int64_t> room = int64_t{512} << 20;
};

// The costs of the moves between two lists of points, rounded down to floats. Rows are computed
// when first needed. Thread-safe.
class MoveTable {
 public:
  enum Direction { kForward, kBackward };  // Whether a row is where moves begin, or end.

  // `weights` has the cost per distance: one for all, or one per point where moves begin.
  MoveTable(const MoveRules& rules, std::vector<Point> rows, std::vector<Point> columns,
            std::vector<double> weights, Direction direction);
  ~MoveTable();

  // May be longer than the list of columns. It is in `spare` if there is no room to keep it.
  const float* Row(int row, std::vector<float>& spare) const;
  // One entry, without computing its row. To come on or go off duty, from or to kNone, is free.
  float Cost(int row, int column) const;

  // Sets out[b] to the least labels[a] + cost(a, b), or, in the last digits of a float, to more,
  // but never to more than that with the unrounded costs. It is quickest if the rows likeliest to
  // win are in `first`.
  void Relax(std::span<const double> labels, std::span<const int> first,
             std::span<double> out) const;

 private:
  float CostAt(double distance, int row, int column) const;

  const MoveRules& rules_;
  const std::vector<Point> rows_;
  // With twins, the given columns are followed by the points of rows that are not among them.
  std::vector<Point> columns_;
  const std::vector<double> weights_;
  const Direction direction_;
  std::vector<int> twins_;  // By row: a column at the same point. Empty if that is of no use.
  mutable std::vector<std::atomic<float*>> kept_;
};

}  // namespace relocus::k_median
