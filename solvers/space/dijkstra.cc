#include "solvers/space/dijkstra.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/iterator/transform_iterator.hpp>
#include <numeric>

namespace relocus {
namespace {

struct Road {
  Length length;
};
using Roads = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Road,
                                                 boost::no_property, Point, uint32_t>;

constexpr size_t kEdgesPerCheck = 1 << 16;

std::vector<Arc> ArcsOf(const Graph& graph, const LengthUnit& unit, bool backward, Stop& stop) {
  std::vector<Arc> arcs;
  arcs.reserve((graph.directed ? 1 : 2) * graph.tails.size());
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (e % kEdgesPerCheck == kEdgesPerCheck - 1) stop.Check();
    const Length length = unit.Of(graph.lengths[e]);
    if (!graph.directed || !backward) arcs.push_back({graph.tails[e], graph.heads[e], length});
    if (!graph.directed || backward) arcs.push_back({graph.heads[e], graph.tails[e], length});
  }
  return arcs;
}

Roads RoadsOf(uint32_t size, const std::vector<Arc>& arcs) {
  constexpr auto kEnds = +[](const Arc& arc) { return std::pair(arc.tail, arc.head); };
  constexpr auto kRoad = +[](const Arc& arc) { return Road{arc.length}; };
  return {boost::edges_are_unsorted_multi_pass, boost::make_transform_iterator(arcs.begin(), kEnds),
          boost::make_transform_iterator(arcs.end(), kEnds),
          boost::make_transform_iterator(arcs.begin(), kRoad), size};
}

// Ends a search at its last target, if it has any. Boost.Graph has no other way out than an
// exception.
class TargetCounter : public boost::default_dijkstra_visitor {
 public:
  struct Done {};

  TargetCounter(const std::vector<bool>& wanted, size_t count, Stop& stop)
      : wanted_(&wanted), left_(count), stop_(&stop) {}

  void examine_vertex(Point point, const Roads& /*roads*/) {
    if (settled_++ % 4096 == 0) stop_->Check();
    if (left_ > 0 && (*wanted_)[point] && --left_ == 0) throw Done();
  }

 private:
  const std::vector<bool>* wanted_;
  size_t left_;
  Stop* stop_;
  size_t settled_ = 0;
};

}  // namespace

struct Dijkstra::Network {
  Network(uint32_t size, const std::vector<Arc>& arcs, Stop& job)
      : roads(RoadsOf(size, arcs)), stop(job) {}

  size_t size() const { return boost::num_vertices(roads); }

  // Points that are `far` or farther are left at that. Without targets it settles all.
  template <typename Predecessors = boost::dummy_property_map>
  void Search(Point source, Points targets, Length far, std::vector<Length>& lengths,
              const Predecessors& predecessors = {}) const {
    std::vector<bool> wanted(targets.empty() ? 0 : size());
    size_t count = 0;
    for (const Point target : targets) {
      count += wanted[target] ? 0 : 1;
      wanted[target] = true;
    }
    lengths.assign(size(), far);
    lengths[source] = 0;
    try {
      boost::dijkstra_shortest_paths_no_color_map_no_init(
          roads, source, predecessors, lengths.data(), boost::get(&Road::length, roads),
          boost::get(boost::vertex_index, roads), std::less<>(), std::plus<>(), far, Length{0},
          TargetCounter(wanted, count, stop));
    } catch (const TargetCounter::Done&) {
      // Every target is settled.
    }
  }

  Roads roads;
  Stop& stop;
};

Dijkstra::Dijkstra(const Graph& graph, Stop& stop, bool backward)
    : unit_(graph.lengths),
      network_(std::make_unique<Network>(graph.size, ArcsOf(graph, unit_, backward, stop), stop)) {}

Dijkstra::Dijkstra(uint32_t size, const std::vector<Arc>& arcs, const LengthUnit& unit, Stop& stop)
    : unit_(unit), network_(std::make_unique<Network>(size, arcs, stop)) {}

Dijkstra::~Dijkstra() = default;

std::vector<double> Dijkstra::From(Point source, Points targets, double ceiling) const {
  std::vector<double> result(targets.size());
  if (std::ranges::all_of(targets, [&](Point target) { return target == source; })) return result;
  const Length far = std::max<Length>(unit_.Of(ceiling), 1);
  std::vector<Length> lengths;
  network_->Search(source, targets, far, lengths);
  for (size_t t = 0; t < targets.size(); ++t)
    result[t] = lengths[targets[t]] == far ? ceiling : unit_.ToDouble(lengths[targets[t]]);
  return result;
}

void Dijkstra::AllPairs(double ceiling, double* out) const {
  std::vector<Point> all(network_->size());
  std::iota(all.begin(), all.end(), 0);
  for (const Point source : all) out = std::ranges::copy(From(source, all, ceiling), out).out;
}

void Dijkstra::ToAll(Point source, std::vector<Length>& lengths) const {
  network_->Search(source, {}, kNoWay, lengths);
}

std::vector<Point> Dijkstra::Path(Point source, Point target) const {
  std::vector<Length> lengths;
  std::vector<Point> predecessors(network_->size());
  network_->Search(source, {&target, 1}, kNoWay, lengths, predecessors.data());
  if (lengths[target] == kNoWay) return {};
  std::vector<Point> path = {target};
  while (path.back() != source) path.push_back(predecessors[path.back()]);
  std::ranges::reverse(path);
  return path;
}

}  // namespace relocus
