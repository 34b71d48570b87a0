#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/space/lengths.h"

namespace relocus {

// Shortest paths in a graph, by Dijkstra's algorithm on Boost.Graph. Thread-safe.
class Dijkstra {
 public:
  // The graph is valid. `stop` must outlive this, and makes long calls throw Interrupted.
  // `backward` turns every edge round.
  Dijkstra(const Graph& graph, Stop& stop, bool backward = false);
  Dijkstra(uint32_t size, const std::vector<Arc>& arcs, const LengthUnit& unit, Stop& stop);
  ~Dijkstra();

  // The distance of each target, or `ceiling` if that is less. The search goes no farther than it
  // must.
  std::vector<double> From(Point source, Points targets, double ceiling = kInfinity) const;

  // Likewise between all points, row after row.
  void AllPairs(double ceiling, double* out) const;

  // Makes `lengths` those from the source to all points.
  void ToAll(Point source, std::vector<Length>& lengths) const;

  // The points of a shortest path, with both its ends. Empty if there is no way.
  std::vector<Point> Path(Point source, Point target) const;

 private:
  struct Network;

  const LengthUnit unit_;
  std::unique_ptr<const Network> network_;
};

}  // namespace relocus
