// The yardstick for a plan that moves: the best that stands still. Under shifts, a facility stands
// still for as long as it is on duty.
#pragma once

#include "client/cli/caller.h"
#include "client/io/geometry/posts.h"

namespace relocus::cli {

double DistanceMoved(const v1::SolveResponse& response);

// For k-median in a metric: sets a weight that no move is worth. In coverage the shortest move can
// gain any demand, so there it forbids them.
void StandStill(v1::Instance& instance);

struct Standstill {
  v1::Instance instance;       // Its steps may have been laid together.
  v1::SolveResponse response;  // Without an outcome if some step lacks the sites to stand on.
  io::Posts posts;             // Empty if no such plan was found.
};

// For a valid instance that CanMove. With `refine`, it may stand on any position of a client.
Standstill SolveNeverMoving(Caller& caller, const v1::Instance& instance, bool refine);

}  // namespace relocus::cli
