#include "solvers/space/shortest_paths.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <optional>
#include <utility>

#include "solvers/base/account.h"
#include "solvers/model/problem.h"
#include "solvers/space/components.h"
#include "solvers/space/dijkstra.h"
#include "solvers/space/site_rows.h"

namespace relocus {
namespace {

// The points that an instance names, each once.
struct Terminals {
  std::vector<Point> sites;  // Wherever a facility can stand.
  std::vector<Point> clients;
};

Terminals FindTerminals(const Instance& instance, const Graph& graph) {
  Terminals terminals;
  std::vector<bool> seen(graph.size);
  const auto add = [&](Points points, std::vector<Point>& list) {
    for (const Point point : points) {
      if (!seen[point]) list.push_back(point);
      seen[point] = true;
    }
  };
  if (const auto fleet = FleetOf(instance.problem)) add(fleet->initial_points, terminals.sites);
  for (const Step& step : instance.steps) add(step.sites(), terminals.sites);
  for (const Step& step : instance.steps) add(step.clients, terminals.clients);
  return terminals;
}

// Whether service runs against the edges, as seen from a site.
bool Backward(const SpaceTraits& traits) { return !traits.symmetric && !traits.facilities_travel; }

class GraphDistances final : public Distances {
 public:
  GraphDistances(const SpaceTraits& traits, const Graph& graph, std::unique_ptr<SiteRows> rows,
                 Stop& stop)
      : Distances(traits), graph_(graph), rows_(std::move(rows)), stop_(stop) {}

  void Table(Points from, Points to, double* out) const override {
    const bool from_kept = rows_ && !Backward(traits()) && rows_->AreSites(from);
    if (from_kept && (!traits().symmetric || from.size() <= to.size()))
      return rows_->Read(from, to, to.size(), 1, out);
    if (rows_ && (traits().symmetric || Backward(traits())) && rows_->AreSites(to))
      return rows_->Read(to, from, 1, to.size(), out);
    from_kept ? rows_->Read(from, to, to.size(), 1, out)
              : Search(from, to, /*backward=*/false, out);
  }

  void Service(Points sites, Points clients, double* out) const override {
    if (!Backward(traits())) return Table(sites, clients, out);
    rows_ && rows_->AreSites(sites) ? rows_->Read(sites, clients, clients.size(), 1, out)
                                    : Search(sites, clients, /*backward=*/true, out);
  }

 private:
  // Afresh, from each point of the shorter list.
  void Search(Points rows, Points columns, bool backward, double* out) const {
    const bool by_row = rows.size() <= columns.size();
    const Points sources = by_row ? rows : columns;
    const Points targets = by_row ? columns : rows;
    const Dijkstra& dijkstra = Searcher(graph_.directed && backward == by_row);
    for (size_t s = 0; s < sources.size(); ++s) {
      const std::vector<double> found = dijkstra.From(sources[s], targets);
      for (size_t t = 0; t < targets.size(); ++t)
        out[by_row ? s * columns.size() + t : t * columns.size() + s] = found[t];
    }
  }

  const Dijkstra& Searcher(bool backward) const {
    const std::scoped_lock lock(mutex_);
    std::optional<Dijkstra>& dijkstra = backward ? backward_ : forward_;
    return dijkstra ? *dijkstra : dijkstra.emplace(graph_, stop_, backward);
  }

  const Graph& graph_;
  const std::unique_ptr<const SiteRows> rows_;  // Null if they would not fit.
  Stop& stop_;
  mutable std::mutex mutex_;
  mutable std::optional<Dijkstra> forward_;
  mutable std::optional<Dijkstra> backward_;
};

}  // namespace

size_t RoomForRows() {
  constexpr int64_t kGibibyte = 1 << 30;
  const Account* const job = Account::Current();
  return job == nullptr ? 4 * kGibibyte : std::max(kGibibyte, job->budget / 4);
}

std::unique_ptr<Distances> ShortestPaths(const Instance& instance, Stop& stop, int threads,
                                         size_t cache_bytes) {
  const auto& graph = std::get<Graph>(instance.space.kind);
  SpaceTraits traits{.symmetric = !graph.directed,
                     .triangle_slack = 0,
                     .connected = Connected(instance, graph, stop),
                     .integral = TraitsOfTable(graph.lengths).integral,
                     .longest = std::accumulate(graph.lengths.begin(), graph.lengths.end(), 0.0) *
                                (1 + 1e-15 * graph.lengths.size()),
                     .facilities_travel = instance.space.facilities_travel};
  auto [sites, clients] = FindTerminals(instance, graph);
  std::unique_ptr<SiteRows> rows;
  // Every site has a column too.
  if (8.0 * sites.size() * sites.size() <= cache_bytes)
    rows = std::make_unique<SiteRows>(graph, std::move(sites), clients, Backward(traits), threads,
                                      stop);
  if (rows && rows->bytes() > cache_bytes) rows.reset();
  traits.stored = rows != nullptr;
  return std::make_unique<GraphDistances>(traits, graph, std::move(rows), stop);
}

bool Connected(const Instance& instance, const Graph& graph, Stop& stop) {
  const std::vector<Point> parts = StrongComponents(graph, stop);
  const auto [sites, clients] = FindTerminals(instance, graph);
  const auto joined = [&, first = parts[sites[0]]](Point point) { return parts[point] == first; };
  return std::ranges::all_of(sites, joined) && std::ranges::all_of(clients, joined);
}

}  // namespace relocus
