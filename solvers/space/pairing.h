// Who goes where, given where the facilities on duty stand in each step.
#pragma once

#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"
#include "solvers/model/problem.h"
#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus {

// Whether there is a way between any two points, and it is short enough.
inline bool AllMovesLegal(const Fleet& fleet, const Distances& distances) {
  return distances.traits().connected && fleet.Allows(distances.traits().longest);
}

// Positions in two lists of points, once as many facilities stay where they are as can.
struct Stays {
  std::vector<int> next;     // By position in `from`: the one in `to`, or kNone.
  std::vector<int> movers;   // The rest of `from`, rising.
  std::vector<int> targets;  // The rest of `to`, rising.
};
Stays FindStays(Points from, Points to);

// By facility at `from`: the position in `to` that it goes to, or kNone if it goes off duty. The
// moves are legal if any can be. Their sum is the least, as long as no more than some hundreds
// have to move, and where all moves are legal, those that can stay do.
std::vector<int> Pair(const Fleet& fleet, const Distances& distances, Points from, Points to,
                      Stop& stop);

// Extends `next`, which leads from some facilities to some of the same number, to a permutation.
// The others have kNone, and keep their number if they can.
std::vector<int> Completed(std::vector<int> next);

// The first position in `sites` of each point, all of which are there.
std::vector<int> FindSites(Points sites, Points wanted);

// The facilities of a step that are on duty and can move, in rising order.
std::vector<int> OnDuty(const Fleet& fleet, const StepSolution& step);

// Those of the shortest way back from the plan's last step to its first.
std::vector<uint32_t> FindSuccessors(const Instance& instance, const Distances& distances,
                                     const Solution& plan, Stop& stop);

// A step without an assignment. `sites` has one for each of the k facilities, or kNone for one that
// is off duty.
StepSolution PlaceFleet(std::span<const int> sites, std::span<const int> existing);

// A plan without assignments, whose facilities are paired from step to step. `posts` has, by step,
// the sites of those on duty.
Solution LineUp(const Instance& instance, const Distances& distances,
                const std::vector<std::vector<int>>& posts, Stop& stop);

}  // namespace relocus
