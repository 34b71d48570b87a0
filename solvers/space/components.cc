#include "solvers/space/components.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/property_map/function_property_map.hpp>

#include "solvers/math/disjoint_sets.h"

namespace relocus {
namespace {

constexpr size_t kEdgesPerCheck = 1 << 16;

using Arcs =
    boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                       boost::no_property, Point, uint32_t>;

std::vector<Point> Components(const Graph& graph, Stop& stop) {
  DisjointSets sets(graph.size);
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (e % kEdgesPerCheck == kEdgesPerCheck - 1) stop.Check();
    sets.Join(graph.tails[e], graph.heads[e]);
  }
  std::vector<Point> parts(graph.size);
  for (Point point = 0; point < graph.size; ++point) parts[point] = sets.Find(point);
  return parts;
}

}  // namespace

std::vector<Point> StrongComponents(const Graph& graph, Stop& stop) {
  if (!graph.directed) return Components(graph, stop);
  std::vector<Point> tails = graph.tails;
  std::vector<Point> heads = graph.heads;
  const Arcs arcs(boost::construct_inplace_from_sources_and_targets, tails, heads, graph.size);
  std::vector<Point> parts(graph.size);
  size_t reads = 0;
  // Tarjan's algorithm takes no visitor, but it reads this map at every edge.
  const auto part_of = [&](Point point) -> Point& {
    if (++reads % kEdgesPerCheck == 0) stop.Check();
    return parts[point];
  };
  boost::strong_components(arcs, boost::make_function_property_map<Point>(part_of));
  return parts;
}

}  // namespace relocus
