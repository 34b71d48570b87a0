#pragma once

#include <vector>

#include "solvers/engines/min_load/lots.h"
#include "solvers/math/simplex.h"

namespace relocus::min_load {

struct Assigned {
  Allotment plan;        // One below the cutoff, if it found any. It stops at the first.
  double bound = 0;      // For the assignments below the cutoff.
  bool finished = true;  // False if more branches could tell more.
  int64_t work = 0;
};

// Branch and bound over the assignments to fixed sites, on their linear program, which it also
// rounds at every branch.
Assigned AssignExactly(const Lots& lots, const std::vector<int>& sites, double cutoff,
                       int64_t most_branches, Stop& stop);

// Its bound at the root, from any duals. Row f is the load of sites[f].
double AssignmentBound(const Lots& lots, const std::vector<int>& sites, double cutoff, Duals dual,
                       Stop& stop);

}  // namespace relocus::min_load
