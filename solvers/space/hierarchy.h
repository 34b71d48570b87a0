// The distances from any of some sources to all of some targets, in a contracted graph: Dijkstra's
// search climbs from the source and crosses what was not removed, and then one sweep descends to
// the targets (PHAST). Thread-safe.
#pragma once

#include <optional>
#include <vector>

#include "solvers/space/contraction.h"
#include "solvers/space/dijkstra.h"

namespace relocus {

class Hierarchy {
 public:
  // `backward` makes them the distances to the sources. `stop` must outlive this.
  Hierarchy(const Contraction& contraction, Points sources, Points targets, bool backward,
            Stop& stop);

  // By target. `source` is a position in the sources.
  std::vector<double> From(size_t source) const;

 private:
  // Nodes are the points that some search needs: first the rest, and then the removed ones from the
  // last to the first.
  const LengthUnit unit_;
  std::vector<Point> sources_;  // These two are nodes.
  std::vector<Point> targets_;
  std::optional<Dijkstra> upward_;
  std::vector<Arc> downward_;  // By rising head.
};

}  // namespace relocus
