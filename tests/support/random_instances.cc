#include "tests/support/random_instances.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace relocus::test {
namespace {

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  int Int(int low, int high) { return low + engine_() % (high - low + 1); }
  double Real() { return (engine_() >> 11) * 0x1p-53; }
  bool OneIn(int n) { return Int(1, n) == 1; }
  double Of(std::initializer_list<double> values) {
    return values.begin()[Int(0, values.size() - 1)];
  }

  template <typename Make>
  auto List(int size, const Make& make) {
    std::vector<decltype(make())> list(size);
    std::ranges::generate(list, make);
    return list;
  }

 private:
  std::mt19937_64 engine_;
};

class SmallMaker {
 public:
  explicit SmallMaker(uint64_t seed) : dice_(seed) {}

  Instance KMedian(bool ordered) {
    DynamicKMedian problem{static_cast<uint32_t>(dice_.Int(1, 3)),
                           dice_.Of({0, 0.1, 1, 1, 2.5, 7, 1e6})};
    if (dice_.OneIn(3)) problem.initial_points = SomePoints(problem.k);
    if (dice_.OneIn(4)) problem.existing_points = SomePoints(dice_.Int(1, 2));
    Instance instance{MakeSpace()};
    const int steps = dice_.Int(1, 4);
    for (int t = 0; t < steps; ++t)
      AddStep(instance, dice_.OneIn(8) ? 0 : dice_.Int(1, 20), problem.existing_points);
    if (ordered)
      problem.rank_weights = dice_.List(dice_.OneIn(3) ? steps : 1, [&] { return RankWeights(); });
    instance.problem = problem;
    return instance;
  }

  Instance Mobile() {
    MobileFacilityLocation problem{SomePoints(dice_.Int(1, 4))};
    if (!dice_.OneIn(4)) {
      problem.movement_weights = dice_.List(problem.initial_points.size(), [&] {
        return dice_.Of({0, 0.3, 1, 2, 5, 1e6});
      });
    }
    Instance instance{MakeSpace(), {}, problem};
    AddStep(instance, dice_.Int(1, 20), {});
    return instance;
  }

 private:
  double Length() { return scale_ * (whole_ ? dice_.Int(0, 6) : 10 * dice_.Real()); }
  double Entry() { return gaps_ && dice_.OneIn(4) ? kInfinity : Length(); }

  std::vector<Point> SomePoints(int count) {
    return dice_.List(count, [&]() -> Point { return dice_.Int(0, points_ - 1); });
  }

  std::vector<double> RankWeights() {
    std::vector<double> weights = dice_.List(dice_.Int(1, 6), [&] {
      return dice_.Of({0, 0.5, 1, 1, 3, 20});
    });
    if (dice_.OneIn(3)) weights = {1, 0};
    std::ranges::sort(weights, std::greater<>());
    return weights;
  }

  Space MakeSpace() {
    const auto length = [&] { return Length(); };
    switch (dice_.Int(0, 4)) {
      case 0: {
        const double spread = dice_.Of({0.001, 1, 89});
        const auto degrees = [&] {
          return spread * (whole_ ? dice_.Int(-1, 1) : 2 * dice_.Real() - 1);
        };
        return {Geographic{dice_.List(points_, degrees),
                           dice_.List(points_, [&] { return 2 * degrees(); })}};
      }
      case 1:
        return {Matrix{points_, dice_.List(points_ * points_, [&] { return Entry(); })}};
      case 2: {
        const int edges = dice_.Int(points_, 3 * points_);
        return {Graph{points_, SomePoints(edges), SomePoints(edges), dice_.List(edges, length)}};
      }
      default: {
        const uint32_t dimension = dice_.Int(1, 4);
        return {Vectors{dimension, dice_.List(dimension * points_, length),
                        static_cast<Norm>(dice_.Int(0, 2)),
                        static_cast<Rounding>(dice_.OneIn(2) ? 0 : dice_.Int(1, 2))}};
      }
    }
  }

  void AddStep(Instance& instance, int clients, const std::vector<Point>& existing) {
    Step step{.clients = SomePoints(clients)};
    if (dice_.OneIn(2)) {
      step.demands = dice_.List(clients, [&] {
        return dice_.OneIn(8) ? dice_.Of({0, 0, 1e-7, 1e7})
               : whole_       ? dice_.Int(1, 4)
                              : 3 * dice_.Real();
      });
    }
    if (instance.steps.empty() || dice_.OneIn(3)) {
      std::vector<Point> sites = SomePoints(dice_.Int(1, 7));
      for (const Point point : existing) {
        std::erase(sites, point);
        sites.insert(sites.begin() + dice_.Int(0, sites.size()), point);
      }
      step.site_list = std::make_shared<std::vector<Point>>(sites);
    } else {
      step.site_list = instance.steps.back().site_list;
    }
    if (dice_.OneIn(7))
      step.distances = dice_.List(clients * step.sites().size(), [&] { return Entry(); });
    instance.steps.push_back(step);
  }

  Dice dice_;
  const uint32_t points_ = dice_.Int(1, 14);
  const bool whole_ = dice_.OneIn(2);
  const bool gaps_ = dice_.OneIn(2);
  const double scale_ = dice_.Of({1, 1, 1, 1, 1e-9, 1e9});
};

std::shared_ptr<const std::vector<Point>> FirstPoints(int count) {
  auto points = std::make_shared<std::vector<Point>>(count);
  std::iota(points->begin(), points->end(), 0);
  return points;
}

}  // namespace

Instance SmallKMedian(uint64_t seed) { return SmallMaker(seed).KMedian(/*ordered=*/false); }
Instance SmallOrderedKMedian(uint64_t seed) { return SmallMaker(seed).KMedian(/*ordered=*/true); }
Instance SmallMobile(uint64_t seed) { return SmallMaker(seed).Mobile(); }

Instance RaggedKMedian(uint64_t seed, int points, int steps, int k) {
  Dice dice(seed);
  const auto table = [&] { return dice.List(points * points, [&] { return 1 + dice.Real(); }); };
  Instance instance{{Matrix{static_cast<uint32_t>(points), table()}},
                    {},
                    DynamicKMedian{static_cast<uint32_t>(k), 1}};
  const auto all = FirstPoints(points);
  for (int t = 0; t < steps; ++t) instance.steps.push_back({"", *all, {}, all, table()});
  return instance;
}

Instance CityKMedian(uint64_t seed, int points, int sites, int steps, int k) {
  constexpr int kClusters = 7;
  Dice dice(seed);
  const std::vector<double> centres = dice.List(2 * kClusters, [&] { return 100 * dice.Real(); });
  Vectors plane{2};
  for (int i = 0; i < 2 * points; ++i)
    plane.coordinates.push_back(centres[i % (2 * kClusters)] + 25 * (dice.Real() - dice.Real()));
  Instance instance{{plane}, {}, DynamicKMedian{static_cast<uint32_t>(k), 2}};
  const auto site_list = FirstPoints(sites);
  for (int t = 0; t < steps; ++t) {
    Step& step = instance.steps.emplace_back(Step{.site_list = site_list});
    for (int point = 0; point < points; ++point) {
      if (dice.Real() > 0.6 + 0.4 * std::sin(t + point % kClusters)) continue;
      step.clients.push_back(point);
      step.demands.push_back(dice.Int(1, 3));
    }
  }
  return instance;
}

}  // namespace relocus::test
