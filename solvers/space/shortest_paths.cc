#include "solvers/space/shortest_paths.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>

#include "solvers/model/problem.h"
#include "solvers/space/components.h"
#include "solvers/space/dijkstra.h"

namespace relocus {
namespace {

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

class GraphDistances final : public Distances {
 public:
  GraphDistances(const SpaceTraits& traits, const Graph& graph, Terminals terminals, Stop& stop)
      : Distances(traits),
        dijkstra_{{graph, stop}, {graph, stop, true}},
        terminals_(std::move(terminals)),
        site_count_(traits.stored ? terminals_.site_count : 0),
        rows_(2 * site_count_) {}

  void Table(Points from, Points to, double* out) const override {
    const bool from_kept = Kept(from);
    const bool forward = from_kept == Kept(to) ? from.size() <= to.size() : from_kept;
    const Points sources = forward ? from : to;
    const Points targets = forward ? to : from;
    const bool kept = from_kept || Kept(to);
    std::vector<double> found;
    for (size_t s = 0; s < sources.size(); ++s) {
      if (!kept) found = dijkstra_[forward ? 0 : 1].From(sources[s], targets);
      const std::vector<double>& row = kept ? KeptRow(sources[s], forward ? 0 : 1) : found;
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
    return std::ranges::all_of(points, [&](Point p) { return terminals_.index[p] < site_count_; });
  }

  const std::vector<double>& KeptRow(Point source, int side) const {
    Row& row = rows_[2 * terminals_.index[source] + side];
    if (!row.ready) {
      const std::lock_guard lock(row.mutex);
      if (!row.ready) row.distances = dijkstra_[side].From(source, terminals_.points);
      row.ready = true;
    }
    return row.distances;
  }

  const Dijkstra dijkstra_[2];
  const Terminals terminals_;
  const size_t site_count_;
  mutable std::vector<Row> rows_;
};

}  // namespace

std::unique_ptr<Distances> ShortestPaths(const Instance& instance, Stop& stop, int /*threads*/,
                                         size_t cache_bytes) {
  const auto& graph = std::get<Graph>(instance.space.kind);
  Terminals terminals = FindTerminals(instance, graph);
  const SpaceTraits traits{
      .symmetric = !graph.directed,
      .triangle_slack = 0,
      .connected = Connected(instance, graph, stop),
      .integral = TraitsOfTable(graph.lengths).integral,
      .stored = terminals.site_count * terminals.points.size() * sizeof(double) <= cache_bytes,
      .longest = std::accumulate(graph.lengths.begin(), graph.lengths.end(), 0.0) *
                 (1 + 1e-15 * graph.lengths.size()),
      .facilities_travel = instance.space.facilities_travel};
  return std::make_unique<GraphDistances>(traits, graph, std::move(terminals), stop);
}

bool Connected(const Instance& instance, const Graph& graph, Stop& stop) {
  const std::vector<Point> parts = StrongComponents(graph, stop);
  const Point first = parts[instance.steps[0].sites()[0]];
  const auto joined = [&](Points points) {
    return std::ranges::all_of(points, [&](Point point) { return parts[point] == first; });
  };
  const std::optional<Fleet> fleet = FleetOf(instance.problem);
  return (!fleet || joined(fleet->initial_points)) &&
         std::ranges::all_of(instance.steps, [&](const Step& step) {
           return joined(step.sites()) && joined(step.clients);
         });
}

}  // namespace relocus
