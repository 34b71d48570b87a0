#pragma once

#include <queue>
#include <span>
#include <utility>
#include <vector>

namespace relocus::io {

// By point: its neighbours, and how far each is.
using Edges = std::vector<std::vector<std::pair<int, double>>>;

// Lowers each of the `distances`, which start at a ceiling, to its shortest path from `source`.
inline void ShortenPaths(const Edges& edges, int source, std::span<double> distances) {
  std::priority_queue<std::pair<double, int>> queue;
  for (queue.emplace(distances[source] = 0, source); !queue.empty();) {
    const auto [negated, point] = queue.top();
    queue.pop();
    if (-negated > distances[point]) continue;
    for (const auto& [other, length] : edges[point]) {
      if (length - negated < distances[other])
        queue.emplace(-(distances[other] = length - negated), other);
    }
  }
}

}  // namespace relocus::io
