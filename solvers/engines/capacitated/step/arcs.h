// A split assignment, on the few pairs of a client and a facility that may matter.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/model.h"

namespace relocus::capacitated {

struct Arc {
  int client = 0;
  int facility = 0;  // One more than there are stands for being left unserved.
  double cost = 0;   // Of all of the client.
  double part = 0;
};

struct Transport {
  std::vector<int> starts;  // By client: where its arcs begin. One more at the end.
  std::vector<Arc> arcs;
  // By facility, with one for the unserved: what a unit of size pays for its room.
  std::vector<double> prices;
  double cost = kInfinity;  // Without opening costs. Infinite unless it keeps the limits.
  bool refuted = false;     // Whether nothing can keep them.
  // If so: clients that need more than they can reach, or none if a floor is out of reach.
  std::vector<int> crowded;
  int64_t work = 0;

  std::span<const Arc> ArcsOf(int client) const {
    return std::span(arcs).subspan(starts[client], starts[client + 1] - starts[client]);
  }
  // Those that prove it the cheapest, by client.
  std::vector<double> Multipliers(const StepModel& model) const {
    std::vector<double> multipliers = model.unserved;
    for (const Arc& arc : arcs) {
      double& multiplier = multipliers[arc.client];
      multiplier = std::min(multiplier, arc.cost + prices[arc.facility] * model.sizes[arc.client]);
    }
    return multipliers;
  }
};

}  // namespace relocus::capacitated
