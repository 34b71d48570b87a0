#pragma once

#include <memory>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"

namespace relocus {

// Shortest paths in a graph, by Dijkstra's algorithm on Boost.Graph. Thread-safe.
class Dijkstra {
 public:
  // The graph is valid. `stop` must outlive this, and makes long calls throw Interrupted.
  // `backward` turns every edge round.
  Dijkstra(const Graph& graph, Stop& stop, bool backward = false);
  ~Dijkstra();

  // The distance of each target, or `ceiling` if that is less. The search goes no farther than it
  // must.
  std::vector<double> From(Point source, Points targets, double ceiling = kInfinity) const;

  // Likewise between all points, row after row.
  void AllPairs(double ceiling, double* out) const;

 private:
  struct Network;

  std::unique_ptr<const Network> network_;
  Stop& stop_;
};

}  // namespace relocus
