#include "client/report/layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/space/dijkstra.h"

namespace relocus::report {
namespace {

constexpr int kLandmarks = 24;
constexpr int kPowerSteps = 40;
// Pairs that need more follow no map.
constexpr size_t kMostEdges = 1'000'000;

using Rows = std::vector<std::vector<double>>;

double Product(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Takes the direction of the greatest spread out of the rows, and returns where each was along it.
std::vector<double> TakeMainAxis(Rows& rows) {
  std::vector<double> axis =
      *std::ranges::max_element(rows, {}, [](const auto& row) { return Product(row, row); });
  std::vector<double> along(rows.size());
  for (int step = 0; step < kPowerSteps && Product(axis, axis) > 0; ++step) {
    std::vector<double> next(axis.size());
    for (const std::vector<double>& row : rows) {
      const double weight = Product(row, axis);
      for (size_t i = 0; i < next.size(); ++i) next[i] += weight * row[i];
    }
    const double length = std::max(std::sqrt(Product(next, next)), 1e-300);
    for (size_t i = 0; i < next.size(); ++i) axis[i] = next[i] / length;
  }
  for (size_t r = 0; r < rows.size(); ++r) {
    along[r] = Product(rows[r], axis);
    for (size_t i = 0; i < axis.size(); ++i) rows[r][i] -= along[r] * axis[i];
  }
  return along;
}

// Joins each client's nearest site to its others, by the shortest way over any such client.
Graph SiteGraph(const Step& step) {
  absl::flat_hash_map<std::pair<int, int>, size_t> edges;
  Graph graph{static_cast<uint32_t>(step.sites().size())};
  for (int j = 0; j < step.clients.size(); ++j) {
    const auto [sites, distances] = step.pairs->OfClient(j);
    const size_t home = std::ranges::min_element(distances) - distances.begin();
    for (size_t w = 0; w < sites.size(); ++w) {
      const auto [found, added] = edges.try_emplace({sites[home], sites[w]}, graph.lengths.size());
      if (added) graph.AddEdge(sites[home], sites[w], HUGE_VAL);
      double& length = graph.lengths[found->second];
      length = std::min(length, distances[home] + distances[w]);
    }
    if (edges.size() >= kMostEdges) break;
  }
  return graph;
}

// From all clients to evenly spaced sites. Few pairs lead there, so they are chained, as in Isomap.
Rows ToLandmarks(const io::Ruler& ruler, int t, int landmarks) {
  const Step& step = ruler.plain().steps[t];
  const auto landmark = [&](int64_t i) { return i * ruler.sites(t).size() / landmarks; };
  Rows columns(landmarks);
  if (!step.pairs) {
    for (int i = 0; i < landmarks; ++i) columns[i] = ruler.ToSite(t, landmark(i));
    return columns;
  }
  const Dijkstra dijkstra(SiteGraph(step), ruler.never());
  std::vector<Point> all(step.sites().size());
  std::iota(all.begin(), all.end(), 0);
  for (int i = 0; i < landmarks; ++i) {
    const std::vector<double> onward = dijkstra.From(landmark(i), all);
    columns[i].resize(step.clients.size(), HUGE_VAL);
    for (int j = 0; j < step.clients.size(); ++j) {
      const auto [sites, distances] = step.pairs->OfClient(j);
      for (size_t w = 0; w < sites.size(); ++w)
        columns[i][j] = std::min(columns[i][j], distances[w] + onward[sites[w]]);
    }
  }
  return columns;
}

// Squared distances less their means by row and by column, as in classical scaling.
void Centre(Rows& rows) {
  double longest = 1e-300;
  for (const std::vector<double>& row : rows) {
    for (const double distance : row)
      longest = distance < HUGE_VAL ? std::max(longest, distance) : longest;
  }
  std::vector<double> means(rows[0].size());
  for (std::vector<double>& row : rows) {
    for (double& value : row) value = std::pow(std::min(value / longest, 1.2), 2);
    const double mean = std::reduce(row.begin(), row.end()) / row.size();
    for (size_t i = 0; i < row.size(); ++i) means[i] += (row[i] -= mean) / rows.size();
  }
  for (std::vector<double>& row : rows)
    std::ranges::transform(row, means, row.begin(), std::minus<>());
}

}  // namespace

Layout::Layout(const v1::Instance& instance, const io::Legend& legend, const io::Ruler& ruler,
               const std::map<uint32_t, io::Place>& others)
    : surface_(legend.surface), middle_(io::Middle(legend.positions)) {
  const auto place = [&](uint32_t point, const io::Position& at) {
    if (!index_.try_emplace(point, dots_.size()).second) return;
    const io::Position mapped = Mapped(at);
    dots_.push_back({point, mapped.east, mapped.north});
  };
  const auto add = [&](const io::PointNumbers& points) {
    for (const uint32_t point : points) place(point, legend.PositionOf(point));
  };
  for (const v1::Step& step : instance.steps()) add(step.clients());
  for (const v1::Step& step : instance.steps()) add(step.sites());
  add(io::FleetOf(instance).initial);
  for (const auto& [point, other] : others) place(point, other.position);
  if (std::ranges::any_of(legend.positions, &io::Position::known)) {
    kind_ = legend.surface.earth()              ? "earth"
            : legend.surface.names().size() > 2 ? "features"
                                                : "plane";
  } else if (io::FindsGroups(instance) && (legend.members || instance.steps_size() > 1)) {
    return;
  } else {
    kind_ = "sketch";
    Sketch(instance, ruler);
  }
  PlaceSites(instance, ruler);
}

void Layout::Sketch(const v1::Instance& instance, const io::Ruler& ruler) {
  const int landmarks = std::min(kLandmarks, ruler.sites(0).size());
  Rows rows;
  std::vector<Dot*> placed;
  for (int t = 0; t < instance.steps_size(); ++t) {
    Rows columns;
    for (int j = 0; j < instance.steps(t).clients_size(); ++j) {
      Dot& dot = dots_[DotOf(instance.steps(t).clients(j))];
      if (!std::isnan(std::exchange(dot.x, 0))) continue;
      placed.push_back(&dot);
      if (columns.empty()) columns = ToLandmarks(ruler, t, landmarks);
      std::vector<double>& row = rows.emplace_back();
      for (const std::vector<double>& column : columns) row.push_back(column[j]);
    }
  }
  if (rows.empty()) return;
  Centre(rows);
  for (double Dot::*const coordinate : {&Dot::x, &Dot::y}) {
    const std::vector<double> along = TakeMainAxis(rows);
    const double scale = std::max(std::pow(Product(along, along), 0.25), 1e-9);
    for (size_t r = 0; r < rows.size(); ++r) placed[r]->*coordinate = along[r] / scale;
  }
}

void Layout::PlaceSites(const v1::Instance& instance, const io::Ruler& ruler) {
  for (int t = 0; t < instance.steps_size(); ++t) {
    const io::PointNumbers& clients = instance.steps(t).clients();
    for (int site = 0; site < ruler.sites(t).size(); ++site) {
      Dot& dot = dots_[DotOf(ruler.sites(t)[site])];
      if (!std::isnan(dot.x)) continue;
      double least = HUGE_VAL;
      const auto consider = [&](int j, double distance) {
        if (distance >= least || std::isnan(dots_[DotOf(clients[j])].x)) return;
        least = distance;
        dot = {dot.point, dots_[DotOf(clients[j])].x, dots_[DotOf(clients[j])].y};
      };
      if (instance.steps(t).has_pairs()) {
        const Ways ways = ruler.plain().steps[t].pairs->OfSite(site);
        for (size_t w = 0; w < ways.size(); ++w) consider(ways.ends[w], ways.distances[w]);
        continue;
      }
      const std::vector<double> distances = ruler.ToSite(t, site);
      for (int j = 0; j < clients.size(); ++j) consider(j, distances[j]);
    }
  }
}

}  // namespace relocus::report
