#include "client/io/roads/street_graph.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <thread>
#include <utility>

#include "solvers/base/team.h"
#include "solvers/space/components.h"
#include "solvers/space/hierarchy.h"

namespace relocus::io {
namespace {

constexpr double kLargePart = 0.1;  // Of the largest.
constexpr size_t kMostVotes = 10'000;

// Between these shares of it.
void AddPiece(const Segment& segment, Point from, Point to, double start, double end,
              Graph& graph) {
  const auto part = [&](double cost) { return Quantised(cost * end) - Quantised(cost * start); };
  if (segment.forward < HUGE_VAL) graph.AddEdge(from, to, part(segment.forward));
  if (segment.backward < HUGE_VAL) graph.AddEdge(to, from, part(segment.backward));
}

// Gives the `feet` the first numbers, also in that list. Returns how many they are.
uint32_t PutFirst(std::vector<Point>& feet, Graph& graph) {
  std::vector<bool> first(graph.size);
  for (const Point foot : feet) first[foot] = true;
  const uint32_t count = std::count(first.begin(), first.end(), true);
  std::vector<Point> numbers(graph.size);
  for (Point point = 0, early = 0, late = count; point < graph.size; ++point)
    numbers[point] = first[point] ? early++ : late++;
  for (std::vector<Point>* const list : {&feet, &graph.tails, &graph.heads}) {
    for (Point& point : *list) point = numbers[point];
  }
  return count;
}

// With an edge for each way among its first `size` points, and no other points.
Graph Tabulated(const Graph& graph, uint32_t size) {
  std::vector<Point> points(size);
  std::iota(points.begin(), points.end(), 0);
  const std::vector<double> table = TablesAmong(graph, {points}, /*backward=*/false)[0];
  Graph complete{.size = size, .directed = true};
  for (size_t entry = 0; entry < table.size(); ++entry) {
    if (entry % (size + 1) != 0 && table[entry] < kInfinity)
      complete.AddEdge(entry / size, entry % size, table[entry]);
  }
  return complete;
}

}  // namespace

double Quantised(double length) { return std::floor(length * 0x1p28) * 0x1p-28; }

double KeepMainPart(Streets& streets, const std::vector<Position>& positions) {
  Stop never;
  const std::vector<Point> parts = StrongComponents(StreetGraph(streets, {}).graph, never);
  std::vector<double> costs(parts.size());
  double total = 0;
  for (const Segment& segment : streets.segments) {
    // Streets of no cost still make a part.
    const double cost = std::min(segment.forward, segment.backward) + 1e-12;
    total += cost;
    if (parts[segment.from] == parts[segment.to]) costs[parts[segment.from]] += cost;
  }
  const double large = kLargePart * std::ranges::max(costs);
  std::erase_if(streets.segments, [&](const Segment& segment) {
    return parts[segment.from] != parts[segment.to] || costs[parts[segment.from]] < large;
  });
  if (streets.segments.empty()) return 0;
  Point main = parts[streets.segments[0].from];
  const auto elsewhere = [&](const Segment& segment) { return parts[segment.from] != main; };
  if (std::ranges::any_of(streets.segments, elsewhere)) {
    const StreetIndex index(streets);
    std::map<Point, int> votes;
    for (size_t i = 0; i < positions.size(); i += 1 + positions.size() / kMostVotes) {
      const Joint joint = index.Nearest({positions[i].north, positions[i].east});
      ++votes[parts[streets.segments[joint.segment].from]];
    }
    const auto rank = [&](const auto& part) { return std::pair(part.second, costs[part.first]); };
    main = std::ranges::max_element(votes, {}, rank)->first;
    std::erase_if(streets.segments, elsewhere);
  }
  return costs[main] / total;
}

StreetGraph::StreetGraph(const Streets& streets, const std::vector<Joint>& joints)
    : graph{.size = streets.node_count(), .directed = true}, feet(joints.size()) {
  std::vector<uint32_t> order(joints.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](uint32_t j) { return std::pair(joints[j].segment, joints[j].share); });
  auto next = order.begin();
  for (uint32_t s = 0; s < streets.segments.size(); ++s) {
    const Segment& segment = streets.segments[s];
    Point last = segment.from;
    double done = 0;
    for (; next != order.end() && joints[*next].segment == s; ++next) {
      const Joint& joint = joints[*next];
      if (joint.share > done && joint.share < 1) {
        AddPiece(segment, last, graph.size, done, joint.share, graph);
        cuts.push_back(joint.foot);
        last = graph.size++;
        done = joint.share;
      }
      feet[*next] = joint.share == 1 ? segment.to : last;
    }
    AddPiece(segment, last, segment.to, done, 1, graph);
  }
}

Graph Attached(Graph streets, const std::vector<Spur>& spurs) {
  std::vector<Point> feet(spurs.size());
  std::ranges::transform(spurs, feet.begin(), &Spur::foot);
  const uint32_t kept = PutFirst(feet, streets);
  Stop never;
  Graph graph = Reduced(streets, kept, never);
  if (1.0 * kept * (kept - 1) < graph.lengths.size()) graph = Tabulated(graph, kept);
  const uint32_t count = feet.size();
  graph.size += count;
  for (Point& tail : graph.tails) tail += count;
  for (Point& head : graph.heads) head += count;
  for (Point point = 0; point < count; ++point) {
    const Spur& spur = spurs[point];
    const Point other = spur.twin == kNone ? count + feet[point] : spur.twin;
    const double length = spur.twin == kNone ? Quantised(spur.length) : 0;
    graph.AddEdge(point, other, length);
    graph.AddEdge(other, point, length);
  }
  return graph;
}

std::vector<std::vector<double>> TablesAmong(const Graph& graph,
                                             const std::vector<std::vector<Point>>& lists,
                                             bool backward) {
  Stop never;
  Contraction contraction(graph, never);
  contraction.RemoveMost();
  Team team(std::thread::hardware_concurrency(), never);
  std::vector<std::vector<double>> tables;
  for (const std::vector<Point>& points : lists) {
    const Hierarchy hierarchy(contraction, points, points, backward, never);
    std::vector<double>& table = tables.emplace_back(points.size() * points.size());
    team.ForEach(points.size(), [&](int row, int /*member*/) {
      std::ranges::copy(hierarchy.From(row), &table[row * points.size()]);
    });
  }
  return tables;
}

}  // namespace relocus::io
