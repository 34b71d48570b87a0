// The capacities and minimums of an instance, and the shares of a plan that splits demand.
#pragma once

#include <vector>

#include "client/io/geometry/problem_facts.h"
#include "solvers/model/instance.h"

namespace relocus::io {

// Null if the instance has none.
const v1::Capacities* LimitsOf(const v1::Instance& instance);
// With the sizes, which are of no use without them.
void DropLimits(v1::Instance& instance);

Room RoomAt(const v1::Capacities& limits, int site);
// Whether each site has limits of its own, so that a further site would have none.
bool HasOwnLimits(const v1::Instance& instance);
// For a list of only these sites, in this order.
v1::Capacities LimitsAt(const v1::Capacities& limits, const PointNumbers& sites);

inline double DemandOf(const v1::Step& step, int client) {
  return step.demands().empty() ? 1 : step.demands(client);
}
inline double SizeOf(const v1::Step& step, int client) {
  return step.sizes().empty() ? DemandOf(step, client) : step.sizes(client);
}

// Whether its plans have shares in place of an assignment.
bool SplitsDemand(const v1::Instance& instance);

// Some of a client's demand, and who serves it: -1 for nobody.
struct Portion {
  int facility = -1;
  double demand = 0;
};

// By client, whether or not demand is split: at least one portion, and the largest first.
std::vector<std::vector<Portion>> PortionsIn(const v1::Step& step, const v1::StepSolution& plan);

}  // namespace relocus::io
