// A small matching that earns a profit on each side: Theorem 21, after Grandoni, Ravi, Singh and
// Zenklusen, "New approaches to multi-objective optimization".
#pragma once

#include <array>
#include <vector>

#include "solvers/base/stop.h"

namespace relocus::papers::matching_rounding {

struct Edge {
  std::array<int, 2> ends;  // Numbered from 0 on each side. Negative: a vertex of its own.
  std::array<double, 2> profits;
};

// A matching of at most `size` edges, as positions. If a fractional one of that size earns
// `wanted`, this one falls short on each side by the profits of a few edges at most.
std::vector<int> MatchForProfit(const std::vector<Edge>& edges, std::array<double, 2> wanted,
                                int size, Stop& stop);

}  // namespace relocus::papers::matching_rounding
