#include "solvers/space/shortest_paths.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <cmath>
#include <mutex>
#include <numeric>
#include <utility>

#include "solvers/math/disjoint_sets.h"
#include "solvers/model/problem.h"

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

Roads BothWays(const Graph& graph, int exponent, Stop& stop) {
  std::vector<std::pair<Point, Point>> ends;
  std::vector<Road> roads;
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (e % kEdgesPerCheck == kEdgesPerCheck - 1) stop.Check();
    ends.emplace_back(graph.tails[e], graph.heads[e]);
    ends.emplace_back(graph.heads[e], graph.tails[e]);
    roads.insert(roads.end(), 2,
                 {static_cast<Length>(std::ceil(std::ldexp(graph.lengths[e], exponent)))});
  }
  return {boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), roads.begin(),
          graph.size};
}

// The points that an instance names, with those where a facility can stand in front.
struct Terminals {
  std::vector<Point> points;
  std::vector<int> index;  // By point: its position in `points`, or -1.
  size_t site_count = 0;
};

Terminals FindTerminals(const Instance& instance, const Graph& graph) {
  Terminals terminals{.index = std::vector<int>(graph.size, -1)};
  const auto add = [&](Points points) {
    for (const Point point : points) {
      if (terminals.index[point] >= 0) continue;
      terminals.index[point] = terminals.points.size();
      terminals.points.push_back(point);
    }
  };
  if (const auto fleet = FleetOf(instance.problem)) add(fleet->initial_points);
  for (const Step& step : instance.steps) add(step.sites());
  terminals.site_count = terminals.points.size();
  for (const Step& step : instance.steps) add(step.clients);
  return terminals;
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

class GraphDistances final : public Distances {
 public:
  GraphDistances(const SpaceTraits& traits, const Graph& graph, Terminals terminals, Stop& stop)
      : Distances(traits),
        exponent_(ExponentFor(traits.longest)),
        roads_(BothWays(graph, exponent_, stop)),
        terminals_(std::move(terminals)),
        stop_(stop),
        rows_(traits.stored ? terminals_.site_count : 0) {}

  void Table(Points from, Points to, double* out) const override {
    const bool from_kept = Kept(from);
    const bool forward = from_kept == Kept(to) ? from.size() <= to.size() : from_kept;
    const Points sources = forward ? from : to;
    const Points targets = forward ? to : from;
    const bool kept = from_kept || Kept(to);
    std::vector<double> found;
    for (size_t s = 0; s < sources.size(); ++s) {
      if (!kept) found = Search(sources[s], targets);
      const std::vector<double>& row = kept ? KeptRow(sources[s]) : found;
      for (size_t t = 0; t < targets.size(); ++t) {
        out[forward ? s * to.size() + t : t * to.size() + s] =
            row[kept ? terminals_.index[targets[t]] : t];
      }
    }
  }

 private:
  struct Row {
    std::atomic<bool> ready = false;
    std::mutex mutex;
    std::vector<double> distances;  // To the terminals.
  };

  bool Kept(Points points) const {
    return std::ranges::all_of(points, [&](Point p) { return terminals_.index[p] < rows_.size(); });
  }

  const std::vector<double>& KeptRow(Point source) const {
    Row& row = rows_[terminals_.index[source]];
    if (!row.ready) {
      const std::lock_guard lock(row.mutex);
      if (!row.ready) row.distances = Search(source, terminals_.points);
      row.ready = true;
    }
    return row.distances;
  }

  std::vector<double> Search(Point source, Points targets) const {
    std::vector<double> result(targets.size());
    if (std::ranges::all_of(targets, [&](Point target) { return target == source; })) return result;
    const size_t size = boost::num_vertices(roads_);
    std::vector<bool> wanted(size);
    size_t count = 0;
    for (const Point target : targets) {
      count += wanted[target] ? 0 : 1;
      wanted[target] = true;
    }
    std::vector<Length> distance(size, kNoWay);
    distance[source] = 0;
    try {
      boost::dijkstra_shortest_paths_no_color_map_no_init(
          roads_, source, boost::dummy_property_map(), distance.data(),
          boost::get(&Road::length, roads_), boost::get(boost::vertex_index, roads_), std::less<>(),
          std::plus<>(), kNoWay, Length{0}, TargetCounter(wanted, count, stop_));
    } catch (const TargetCounter::Done&) {
      // Every target is settled.
    }
    for (size_t t = 0; t < targets.size(); ++t) {
      const Length length = distance[targets[t]];
      result[t] =
          length == kNoWay ? kInfinity : std::ldexp(static_cast<double>(length), -exponent_);
    }
    return result;
  }

  const int exponent_;
  const Roads roads_;
  const Terminals terminals_;
  Stop& stop_;
  mutable std::vector<Row> rows_;
};

}  // namespace

std::unique_ptr<Distances> ShortestPaths(const Instance& instance, Stop& stop, size_t cache_bytes) {
  const auto& graph = std::get<Graph>(instance.space.kind);
  Terminals terminals = FindTerminals(instance, graph);
  const SpaceTraits traits{
      .triangle_slack = 0,
      .connected = Connected(instance, graph, stop),
      .integral = TraitsOfTable(graph.lengths).integral,
      .stored = terminals.site_count * terminals.points.size() * sizeof(double) <= cache_bytes,
      .longest = std::accumulate(graph.lengths.begin(), graph.lengths.end(), 0.0) *
                 (1 + 1e-15 * graph.lengths.size())};
  return std::make_unique<GraphDistances>(traits, graph, std::move(terminals), stop);
}

bool Connected(const Instance& instance, const Graph& graph, Stop& stop) {
  DisjointSets parts(graph.size);
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (e % kEdgesPerCheck == kEdgesPerCheck - 1) stop.Check();
    parts.Join(graph.tails[e], graph.heads[e]);
  }
  const int first = parts.Find(instance.steps[0].sites()[0]);
  const auto joined = [&](Points points) {
    return std::ranges::all_of(points, [&](Point point) { return parts.Find(point) == first; });
  };
  const std::optional<Fleet> fleet = FleetOf(instance.problem);
  return (!fleet || joined(fleet->initial_points)) &&
         std::ranges::all_of(instance.steps, [&](const Step& step) {
           return joined(step.sites()) && joined(step.clients);
         });
}

}  // namespace relocus
