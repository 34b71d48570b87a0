// The transportation problem: the cheapest split assignment to given sites.
//
// Successive shortest paths, on a graph with a node for each facility. The edge from one to another
// passes on the client that loses least by it, which a heap keeps at hand. A client starts with its
// few best facilities, and gets others when the prices call for them.
#pragma once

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
  std::vector<double> Multipliers(const StepModel& model) const;
};

// `prices`, by site of the list, are a guess. They may be left empty.
Transport SolveTransport(const StepModel& model, std::span<const int> sites,
                         std::span<const double> prices, Stop& stop);

// Gives each client up to `count` arcs, the best at the transport's prices. False if none gets
// more.
bool WidenTransport(const StepModel& model, std::span<const int> sites, size_t count,
                    Transport& transport, Stop& stop);

}  // namespace relocus::capacitated
