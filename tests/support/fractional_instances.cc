#include "tests/support/fractional_instances.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "tests/support/dice.h"
#include "tests/support/solving.h"

namespace relocus::test {

Instance MakeTowns(const Towns& towns, uint64_t seed) {
  constexpr Point kPoints = 7;  // The hexagon, and the middle of the road to the next.
  constexpr double kHalfRoad = 10'000;
  Dice dice(seed);
  Graph graph{kPoints * towns.count};
  std::vector<Point> sites;
  for (Point first = 0; first < graph.size; first += kPoints) {
    for (Point i = 0; i < 6; ++i)
      graph.AddEdge(first + i, first + (i + 1) % 6, 1 + dice.Real() / 10);
    graph.AddEdge(first + 6, first, kHalfRoad);
    graph.AddEdge(first + 6, (first + kPoints) % graph.size + 2, kHalfRoad);
    for (const Point site : {first, first + 2, first + 4}) {
      sites.push_back(site);
      std::swap(sites.back(), sites[dice.Int(0, sites.size() - 1)]);
    }
  }
  Instance instance{{std::move(graph)}};
  for (int t = 0; t < towns.steps; ++t) {
    std::vector<Point> clients;
    for (int town = 0; town < towns.count - towns.empty; ++town) {
      // The first few take turns with the empty ones.
      const Point first =
          kPoints * (t % 2 == 1 && town < towns.empty ? towns.count - 1 - town : town);
      clients.insert(clients.end(), {first + 1, first + 3, first + 5});
    }
    for (int town = 0; town < towns.count && towns.wayfarers; ++town)
      clients.push_back(kPoints * town + 6);
    Step& step = instance.steps.emplace_back(MakeStep(clients, sites));
    for (uint32_t j = 0; j < clients.size() && towns.visitors; ++j) {
      if ((j + t) % 2 == 0) step.absent_clients.push_back(step.clients.size());
      step.clients.push_back(clients[j]);
    }
  }
  return instance;
}

Instance AllButOne(int size, int steps) {
  std::vector<Point> points(size);
  std::iota(points.begin(), points.end(), 0);
  Step step = MakeStep(points, points);
  step.distances.resize(points.size() * size);
  for (int i = 0; i < size; ++i) step.distances[i * (size + 1)] = 1e6;
  return {{}, std::vector(steps, step)};
}

Instance BinaryTree(int height) {
  Vectors space{static_cast<uint32_t>(height), {}, Norm::kChebyshev};
  std::vector<Point> sites;
  std::vector<Point> clients;
  for (int level = 0, point = 0; level <= height; ++level) {
    for (int node = 0; node < 1 << level; ++node) {
      for (int k = 0; k < height; ++k)
        space.coordinates.push_back(k >= level ? 0 : std::ldexp((node >> k & 1) * 2 - 1, -k));
      (level < height ? sites : clients).push_back(point++);
    }
  }
  return {{space}, {MakeStep(clients, sites)}, DynamicSumOfRadii{}};
}

}  // namespace relocus::test
