#pragma once

#include <optional>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"
#include "solvers/model/solution.h"

namespace relocus::papers::star_dp {

// The point that all edges share, not counting loops.
std::optional<Point> HubOf(const Graph& graph);

// A point of a star, once for each site on it. The first of them has its demand.
struct Leaf {
  double length = 0;  // From the hub.
  double demand = 0;
  int site = -1;
  std::vector<int> clients;
};

// By rising length. The instance's space is an undirected star that joins all its points.
std::vector<Leaf> LeavesOf(const Instance& instance);

// Whole shares, whose clients and facilities are positions in `leaves`, of at most k sites and with
// loads of at most 14 times `load`. It finds some whenever a plan within `load` exists.
std::optional<std::vector<Share>> FindWellStructured(const std::vector<Leaf>& leaves, size_t k,
                                                     double load, Stop& stop);

// The rounding of Shmoys and Tardos. Each client's shares add up to a whole number, and a facility
// lists its dearest first. Its load then grows by no more than its dearest unit.
std::vector<Share> RoundShares(const std::vector<Share>& shares);

}  // namespace relocus::papers::star_dp
