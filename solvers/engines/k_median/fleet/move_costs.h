// What the moves between two lists of points cost, rounded down to floats.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "solvers/engines/k_median/kernels.h"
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

struct MoveCosts {
  enum Direction { kForward, kBackward };  // Whether a row is where moves begin, or end.

  // Whether two moves in a row never cost less than one.
  bool straight_is_best() const {
    // Under a limit, a detour can be legal where the straight way is not.
    const SpaceTraits& traits = rules.distances.traits();
    return weights.size() == 1 && traits.triangle_slack == 0 && rules.fleet.Allows(traits.longest);
  }

  // From a row to `points`, which are those of the columns `numbers`, or of all if that is null.
  void Fill(int row, Points points, const int* numbers, float* costs) const;
  float Entry(int row, int column) const;

  const MoveRules& rules;
  std::vector<Point> rows;
  std::vector<Point> columns;
  std::vector<double> weights;  // Per distance: one for all, or one per point where moves begin.
  Direction direction = kForward;
};

}  // namespace relocus::k_median
