// Distances in graphs, against Floyd and Warshall's algorithm.
#include "solvers/space/shortest_paths.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "solvers/engines/k_median/client_index.h"
#include "solvers/space/components.h"
#include "solvers/space/contraction.h"
#include "solvers/space/dijkstra.h"
#include "solvers/space/site_rows.h"
#include "tests/support/dice.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using Table = std::vector<std::vector<double>>;

Table AllPairs(const Graph& graph) {
  Table table(graph.size, std::vector<double>(graph.size, kInfinity));
  for (Point point = 0; point < graph.size; ++point) table[point][point] = 0;
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    double& there = table[graph.tails[e]][graph.heads[e]];
    there = std::min(there, graph.lengths[e]);
    if (!graph.directed) table[graph.heads[e]][graph.tails[e]] = there;
  }
  for (Point via = 0; via < graph.size; ++via) {
    for (std::vector<double>& row : table) {
      for (Point to = 0; to < graph.size; ++to)
        row[to] = std::min(row[to], row[via] + table[via][to]);
    }
  }
  return table;
}

// A grid with gaps, chains, dead ends, loops, parallel edges and perhaps a hub. Lengths are
// quarters if their sums are to be `exact`.
Graph Town(Dice& dice, int side, bool directed, bool exact) {
  Graph graph{.size = static_cast<uint32_t>(side * side), .directed = directed};
  const auto length = [&] { return exact ? dice.Int(0, 12) / 4.0 : dice.Real(); };
  const auto join = [&](Point one, Point other, bool two_way) {
    if (dice.OneIn(2)) std::swap(one, other);
    graph.AddEdge(one, other, length());
    if (two_way) graph.AddEdge(other, one, length());
  };
  const auto street = [&](Point from, Point to) {
    const bool two_way = !dice.OneIn(3);
    for (int bends = dice.Int(-1, 2); bends > 0; --bends) {
      const Point bend = graph.size++;
      join(std::exchange(from, bend), bend, two_way);
      if (dice.OneIn(3)) join(bend, graph.size++, !dice.OneIn(9));
    }
    join(from, to, two_way);
  };
  for (int corner = 0; corner < side * side; ++corner) {
    if (corner % side > 0 && !dice.OneIn(8)) street(corner - 1, corner);
    if (corner >= side && !dice.OneIn(8)) street(corner - side, corner);
    if (dice.OneIn(20)) street(corner, corner);
  }
  for (int hubs = dice.Int(-2, 2); hubs > 0; --hubs) {
    const Point hub = graph.size++;
    for (Point point = 0; point < hub; point += 2) graph.AddEdge(hub, point, 8 + length());
  }
  return graph;
}

std::vector<Point> Some(Dice& dice, const Graph& graph, int count) {
  return dice.List(count, [&] { return static_cast<Point>(dice.Int(0, graph.size - 1)); });
}

void ExpectSame(double found, double wanted, bool exact) {
  EXPECT_TRUE(found == wanted || (!exact && std::abs(found - wanted) < 1e-12))
      << found << " for " << wanted;
}

void ExpectTables(const Distances& distances, const Table& all, Points from, Points to,
                  bool exact) {
  std::vector<double> ways(from.size() * to.size());
  distances.Table(from, to, ways.data());
  for (size_t at = 0; at < ways.size() && !testing::Test::HasFailure(); ++at)
    ExpectSame(ways[at], all[from[at / to.size()]][to[at % to.size()]], exact);
}

TEST(ShortestPaths, AreThoseOfFloydAndWarshallHoweverTheyAreFound) {
  for (int seed = 0; seed < 160 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    // With many sites the junctions are removed, and with few the clients hang on chains.
    const bool large = seed % 4 == 0;
    const bool exact = !dice.OneIn(3);
    const Graph graph = Town(dice, large ? 8 : dice.Int(1, 5), !dice.OneIn(4), exact);
    const std::vector<Point> sites = Some(dice, graph, large ? 300 : dice.Int(1, 5));
    const std::vector<Point> clients = Some(dice, graph, dice.Int(1, 2 * graph.size));
    const bool travel = dice.OneIn(2);
    const Instance instance{{graph, {}, travel}, {MakeStep(clients, sites)}, DynamicKMedian{1}};
    const bool stored = large || !dice.OneIn(4);
    Stop stop;
    const auto distances = ShortestPaths(instance, stop, dice.Int(1, 3), stored ? 1 << 30 : 0);
    EXPECT_EQ(distances->traits().stored, stored);
    const Table all = AllPairs(graph);
    for (const Points some : {Points(sites).first(1), Points(sites)}) {
      std::vector<double> service(some.size() * clients.size());
      distances->Service(some, clients, service.data());
      for (size_t at = 0; at < service.size() && !HasFailure(); ++at) {
        const Point site = some[at / clients.size()];
        const Point client = clients[at % clients.size()];
        ExpectSame(service[at], travel ? all[site][client] : all[client][site], exact);
      }
    }
    const Points few = Points(clients).first(std::min<size_t>(clients.size(), 7));
    for (const Points from : {Points(sites), few}) {
      for (const Points to : {Points(sites), few}) ExpectTables(*distances, all, from, to, exact);
    }
    bool connected = true;
    for (const std::vector<Point>* const list : {&sites, &clients}) {
      for (const Point point : *list)
        connected = connected && all[point][sites[0]] + all[sites[0]][point] < kInfinity;
    }
    EXPECT_EQ(distances->traits().connected, connected);
  }
}

TEST(ShortestPaths, ClientsAlongAStreetTakeNoRoomInTheRows) {
  // A ring of 1,000 points with two sites. Tenths do not add up exactly, and so get no such saving.
  for (const auto& [length, columns] : {std::pair(0.5, 2), std::pair(0.1, 1000)}) {
    Graph ring{.size = 1000, .directed = true};
    std::vector<Point> clients(ring.size);
    std::iota(clients.begin(), clients.end(), 0);
    for (const Point point : clients) ring.AddEdge(point, (point + 1) % ring.size, length);
    Stop stop;
    EXPECT_EQ(SiteRows(ring, {0, 500}, clients, false, 1, stop).bytes(), 8 * 2 * columns);
  }
}

TEST(ShortestPaths, TheLeastAndTheLargestLengthsKeepTheirDigits) {
  Stop stop;
  const std::vector<Point> all = {0, 1, 2};
  for (const auto& [first, second] : {std::pair(5e-324, 1e-323), {1e-6, 1e15}, {0, 0}}) {
    const Graph path{3, {0, 1}, {1, 2}, {first, second}, true};
    EXPECT_EQ(Dijkstra(path, stop).From(0, all), (std::vector<double>{0, first, first + second}));
  }
}

TEST(ShortestPaths, APathIsAsLongAsTheDistanceAndComponentsHaveWaysBothWays) {
  for (int seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    const Graph graph = Town(dice, 4, /*directed=*/true, /*exact=*/true);
    const Table all = AllPairs(graph);
    Stop stop;
    const Dijkstra dijkstra(graph, stop);
    const std::vector<Point> parts = StrongComponents(graph, stop);
    const Point from = Some(dice, graph, 1)[0];
    for (Point to = 0; to < graph.size; ++to) {
      ASSERT_EQ(parts[from] == parts[to], all[from][to] + all[to][from] < kInfinity) << seed;
      const std::vector<Point> path = dijkstra.Path(from, to);
      double length = !path.empty() && path[0] == from && path.back() == to ? 0 : kInfinity;
      for (size_t i = 1; i < path.size(); ++i) {
        double edge = kInfinity;
        for (size_t e = 0; e < graph.tails.size(); ++e) {
          if (graph.tails[e] == path[i - 1] && graph.heads[e] == path[i])
            edge = std::min(edge, graph.lengths[e]);
        }
        length += edge;
      }
      ASSERT_EQ(length, all[from][to]) << seed;
    }
  }
}

TEST(Contraction, AReducedGraphKeepsTheDistancesOfItsFirstPoints) {
  for (int seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    const Graph graph = Town(dice, 7, !dice.OneIn(4), /*exact=*/true);
    const uint32_t kept = dice.Int(1, 20);
    Stop stop;
    const Graph reduced = Reduced(graph, kept, stop);
    EXPECT_LT(reduced.size, 0.7 * graph.size) << seed;
    Table before = AllPairs(graph);
    Table after = AllPairs(reduced);
    for (Point from = 0; from < kept; ++from) {
      before[from].resize(kept);
      after[from].resize(kept);
      ASSERT_EQ(after[from], before[from]) << seed;
    }
  }
}

TEST(ClientIndex, OnOneWayRoadsItSkipsSitesButNoneThatAClientSees) {
  int64_t visited = 0;
  int64_t pairs = 0;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Graph graph = Town(dice, 9, /*directed=*/true, /*exact=*/seed % 3 > 0);
    // Going the wrong way is dear, but in half of the towns it can be done.
    for (size_t e = graph.tails.size(); seed % 4 < 2 && e-- > 0;)
      graph.AddEdge(graph.heads[e], graph.tails[e], graph.lengths[e] + 2);
    const Instance instance{{graph, {}, dice.OneIn(2)},
                            {MakeStep(Some(dice, graph, 400), Some(dice, graph, 120))},
                            DynamicKMedian{1}};
    Stop stop;
    Team team(1, stop);
    const auto distances = ShortestPaths(instance, stop, 1, seed % 2 == 0 ? 1 << 30 : 0);
    const k_median::ClientIndex index(instance, *distances, team);
    ASSERT_TRUE(index.Prunes(instance.steps[0]));
    const std::vector<double> table = WholeServiceTable(*distances, instance.steps[0]);
    std::vector<int> sites(120);
    std::iota(sites.begin(), sites.end(), 0);
    k_median::LanesOf<double> sight{};
    for (double& length : sight.at) length = dice.Int(0, 8) / 4.0;
    std::vector<std::set<int>> within(index.blocks().size());
    std::vector<std::set<int>> nearest(index.blocks().size());
    const auto into = [](std::vector<std::set<int>>& sets) {
      return [&sets](int block, std::span<const int> near, const double* /*table*/) {
        sets[block].insert(near.begin(), near.end());
      };
    };
    k_median::ScanScratch scratch;
    for (int chunk = 0; chunk < index.chunks().size(); ++chunk) {
      index.ScanWithin(
          chunk, sites, [&](int /*block*/) { return sight; }, scratch, into(within));
      index.ScanNearest(chunk, sites, scratch, into(nearest));
    }
    for (size_t b = 0; b < within.size(); ++b) {
      visited += within[b].size();
      pairs += sites.size();
      for (int lane = 0; lane < index.blocks()[b].size; ++lane) {
        const auto distance = [&](int i) {
          return table[400 * i + index.blocks()[b].clients[lane]];
        };
        std::vector<int> order = sites;
        std::ranges::sort(order, {}, distance);
        for (const int site : sites) {
          ASSERT_TRUE(distance(site) > sight[lane] || within[b].contains(site));
          ASSERT_TRUE(distance(site) > distance(order[1]) || distance(site) == kInfinity ||
                      nearest[b].contains(site));
        }
      }
    }
  }
  EXPECT_LT(visited, 0.9 * pairs);
}

}  // namespace
}  // namespace relocus::test
