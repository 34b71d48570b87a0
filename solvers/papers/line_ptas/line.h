#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "solvers/base/stop.h"

namespace relocus::papers::line_ptas {

// Clients of demand 1 and sites, by their coordinates.
struct Line {
  std::vector<double> clients;
  std::vector<double> sites;
  size_t k = 0;
};

// An arm joins a client to its facility. It is small up to `delta` times the load, and large
// beyond. Returns each client's site in a plan whose loads are at most (1 + delta)(1 + 2 delta)
// times `load`. It finds one whenever a plan within `load` exists. Throws OutOfRoom beyond
// `most_bytes`.
std::optional<std::vector<int>> FindWellFormed(const Line& line, double load, double delta,
                                               size_t most_bytes, Stop& stop);

}  // namespace relocus::papers::line_ptas
