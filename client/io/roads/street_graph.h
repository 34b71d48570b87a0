// From streets to the graphs that the solvers' own code searches.
#pragma once

#include <vector>

#include "client/io/geometry/surface.h"
#include "client/io/roads/street_index.h"
#include "solvers/model/instance.h"

namespace relocus::io {

// A length as a multiple of 2^-28, which lets doubles add lengths exactly. It is rounded down, so
// that a way of just the radius stays in reach.
double Quantised(double length);

// Leaves only one strongly connected component, which may have no segment: that with the most
// street, or if others are large too, the one of those that is nearest to the most `positions`.
// Returns the share of the cost that it had.
double KeepMainPart(Streets& streets, const std::vector<Position>& positions);

// The streets as a directed graph, in which a segment is cut at each joint.
struct StreetGraph {
  StreetGraph(const Streets& streets, const std::vector<Joint>& joints);

  Graph graph;  // The nodes keep their numbers, and the cuts follow them.
  std::vector<Spot> cuts;
  std::vector<Point> feet;  // By joint.
};

// How a point hangs on the streets.
struct Spur {
  Point foot = 0;
  double length = 0;  // In either direction.
  int twin = kNone;   // An earlier point at the same position, on which it hangs instead.
};

// A small graph whose point i is the end of spurs[i]. What links their feet is the streets without
// the points that can be spared, or where that is smaller a table of all their distances.
Graph Attached(Graph streets, const std::vector<Spur>& spurs);

// For each list of points: the distances from each to each, or `backward` to each from each.
std::vector<std::vector<double>> TablesAmong(const Graph& graph,
                                             const std::vector<std::vector<Point>>& lists,
                                             bool backward);

}  // namespace relocus::io
