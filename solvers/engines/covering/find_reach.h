#pragma once

#include <vector>

#include "solvers/base/team.h"
#include "solvers/engines/covering/reach.h"
#include "solvers/space/distances.h"

namespace relocus::covering {

// The clients of a step, in groups of neighbours that the same sites reach.
struct StepReach {
  Reach reach;
  std::vector<double> demands;  // By group.
  std::vector<int> beyond;      // The clients that no site reaches. They are in no group.
  double demand_beyond = 0;
  int client_count = 0;
  bool whole = true;  // Whether every demand is a whole number.
};

// One for each step. It never holds a table of clients and sites. Throws OutOfRoom.
std::vector<StepReach> FindReach(const Instance& instance, const Distances& distances,
                                 double radius, Team& team);

}  // namespace relocus::covering
