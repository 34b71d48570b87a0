#include "solvers/space/dijkstra.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <cmath>
#include <numeric>

namespace relocus {
namespace {

// Lengths are whole multiples of a tiny unit. Their sums are exact, so a distance does not depend
// on the end from which it was found. The solvers that compare distances with a radius rely on
// that.
using Length = __int128;
constexpr Length kNoWay = Length{1} << 126;

struct Road {
  Length length;
};
using Roads = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Road,
                                                 boost::no_property, Point, uint32_t>;

constexpr size_t kEdgesPerCheck = 1 << 16;

// The power of two by which all edges together come to about 2^124.
int ExponentFor(double total) { return total > 0 ? 124 - std::ilogb(total) : 0; }

Roads RoadsOf(const Graph& graph, int exponent, bool backward, Stop& stop) {
  std::vector<std::pair<Point, Point>> ends;
  std::vector<Road> roads;
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (e % kEdgesPerCheck == kEdgesPerCheck - 1) stop.Check();
    if (!graph.directed || !backward) ends.emplace_back(graph.tails[e], graph.heads[e]);
    if (!graph.directed || backward) ends.emplace_back(graph.heads[e], graph.tails[e]);
    roads.resize(ends.size(),
                 {static_cast<Length>(std::ceil(std::ldexp(graph.lengths[e], exponent)))});
  }
  return {boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), roads.begin(),
          graph.size};
}

// Ends a search at its last target. Boost.Graph has no other way out than an exception.
class TargetCounter : public boost::default_dijkstra_visitor {
 public:
  struct Done {};

  TargetCounter(const std::vector<bool>& wanted, size_t count, Stop& stop)
      : wanted_(&wanted), left_(count), stop_(&stop) {}

  void examine_vertex(Point point, const Roads& /*roads*/) {
    if (settled_++ % 4096 == 0) stop_->Check();
    if ((*wanted_)[point] && --left_ == 0) throw Done();
  }

 private:
  const std::vector<bool>* wanted_;
  size_t left_;
  Stop* stop_;
  size_t settled_ = 0;
};

}  // namespace

struct Dijkstra::Network {
  Network(const Graph& graph, bool backward, Stop& stop)
      : exponent(ExponentFor(std::accumulate(graph.lengths.begin(), graph.lengths.end(), 0.0))),
        roads(RoadsOf(graph, exponent, backward, stop)) {}

  int exponent;
  Roads roads;
};

Dijkstra::Dijkstra(const Graph& graph, Stop& stop, bool backward)
    : network_(std::make_unique<Network>(graph, backward, stop)), stop_(stop) {}

Dijkstra::~Dijkstra() = default;

std::vector<double> Dijkstra::From(Point source, Points targets, double ceiling) const {
  const auto& [exponent, roads] = *network_;
  std::vector<double> result(targets.size());
  if (std::ranges::all_of(targets, [&](Point target) { return target == source; })) return result;
  const size_t size = boost::num_vertices(roads);
  std::vector<bool> wanted(size);
  size_t count = 0;
  for (const Point target : targets) {
    count += wanted[target] ? 0 : 1;
    wanted[target] = true;
  }
  const auto far =
      static_cast<Length>(std::clamp<double>(std::ceil(std::ldexp(ceiling, exponent)), 1, kNoWay));
  std::vector<Length> distance(size, far);
  distance[source] = 0;
  try {
    boost::dijkstra_shortest_paths_no_color_map_no_init(
        roads, source, boost::dummy_property_map(), distance.data(),
        boost::get(&Road::length, roads), boost::get(boost::vertex_index, roads), std::less<>(),
        std::plus<>(), far, Length{0}, TargetCounter(wanted, count, stop_));
  } catch (const TargetCounter::Done&) {
    // Every target is settled.
  }
  for (size_t t = 0; t < targets.size(); ++t) {
    const Length length = distance[targets[t]];
    result[t] = length == far ? ceiling : std::ldexp(static_cast<double>(length), -exponent);
  }
  return result;
}

void Dijkstra::AllPairs(double ceiling, double* out) const {
  std::vector<Point> all(boost::num_vertices(network_->roads));
  std::iota(all.begin(), all.end(), 0);
  for (const Point source : all) out = std::ranges::copy(From(source, all, ceiling), out).out;
}

}  // namespace relocus
