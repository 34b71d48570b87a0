#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "solvers/base/split_tiling.h"
#include "solvers/base/team.h"
#include "solvers/base/uniform.h"
#include "solvers/math/matching.h"
#include "solvers/simple_solver.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

// In doubles, 0.1 + 0.2 + 0.3 differs from 0.3 + 0.2 + 0.1.
TEST(Distances, APathHasOneLengthFromEitherEnd) {
  const Instance instance{{Graph{4, {0, 1, 2}, {1, 2, 3}, {0.1, 0.2, 0.3}}},
                          {MakeStep({0, 3}, {0, 3})}};
  Stop stop;
  const auto distances = MakeDistances(instance, stop);
  EXPECT_EQ(distances->Between(0, 3), distances->Between(3, 0));
}

TEST(Distances, AgreeWithThePlainFormulasAndKeepTheirTraits) {
  for (int seed = 0; seed < Seeds(300); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = SmallKMedian(seed);
    const auto truth = AllDistances(instance.space);
    std::vector<Point> all(truth.size());
    std::iota(all.begin(), all.end(), 0);
    instance.steps = {MakeStep(all, all)};
    Stop stop;
    const auto distances = MakeDistances(instance, stop);
    const SpaceTraits& traits = distances->traits();
    std::vector<double> table(all.size() * all.size());
    distances->Table(all, all, table.data());
    std::vector<double> service(table.size());
    distances->Service(all, all, service.data());
    for (const Point a : all) {
      for (const Point b : all) {
        const double length = table[a * all.size() + b];
        ASSERT_EQ(length, distances->Between(a, b));
        ASSERT_TRUE(!traits.symmetric || length == table[b * all.size() + a]);
        ASSERT_EQ(
            length,
            service[instance.space.facilities_travel ? a * all.size() + b : b * all.size() + a]);
        if (truth[a][b] == kInfinity) {
          ASSERT_TRUE(length == kInfinity && !traits.connected);
          continue;
        }
        ASSERT_NEAR(length, truth[a][b], 1e-9 * truth[a][b]);
        ASSERT_LE(length, traits.longest);
        for (const Point via : all) {
          ASSERT_LE(length, (truth[a][via] + truth[via][b] + traits.triangle_slack) * (1 + 1e-9));
        }
      }
    }
  }
}

TEST(Distances, InManyDimensionsAreTheSameInAnyTableAndOnAnyProcessor) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 27; ++trial) {
    Vectors vectors{static_cast<uint32_t>(29 + trial),
                    {},
                    static_cast<Norm>(trial % 3),
                    static_cast<Rounding>(trial / 3 % 3)};
    std::vector<Point> all(70 + trial % 4);
    std::iota(all.begin(), all.end(), 0);
    while (vectors.coordinates.size() < all.size() * vectors.dimension)
      vectors.coordinates.push_back(100 * Uniform(random));
    const Instance instance{{vectors}, {MakeStep(all, all)}};
    const auto truth = AllDistances(instance.space);
    Stop stop;
    const auto distances = MakeDistances(instance, stop);
    std::vector<double> table(all.size() * all.size());
    distances->Table(all, all, table.data());
    for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      for (size_t pair = 0; pair < table.size(); ++pair) {
        EXPECT_EQ(table[pair], distances->Between(pair % all.size(), pair / all.size()));
        EXPECT_NEAR(table[pair], truth[pair / all.size()][pair % all.size()], 1e-9);
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

TEST(Distances, ALongRowOrOnePairOfManyDimensionsHeedsAStop) {
  for (const auto& [dimension, count] : {std::pair(2U, 5000), {784U, 1}}) {
    const Instance instance{{Vectors{dimension, std::vector<double>(dimension)}},
                            {MakeStep({0}, {0})}};
    Stop stop;
    const auto distances = MakeDistances(instance, stop);
    const std::vector<Point> points(count);
    std::vector<double> row(count);
    distances->Table({points.data(), 1}, points, row.data());
    stop.Request(StopReason::kCancelled);
    EXPECT_THROW(distances->Table({points.data(), 1}, points, row.data()), Interrupted);
  }
}

TEST(Matching, IsAsCheapAsTheBestPermutation) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    const int size = 1 + trial % 6;
    std::vector<float> costs(size * size);
    for (float& cost : costs) cost = random() % 8;
    const auto total = [&](const std::vector<int>& columns) {
      float sum = 0;
      for (int row = 0; row < size; ++row) sum += costs[row * size + columns[row]];
      return sum;
    };
    Stop stop;
    const std::vector<int> found = CheapestMatching(
        size, [&](int row) { return &costs[row * size]; }, stop);
    std::vector<int> other(size);
    std::iota(other.begin(), other.end(), 0);
    ASSERT_TRUE(std::ranges::is_permutation(found, other));
    do {
      ASSERT_LE(total(found), total(other));
    } while (std::next_permutation(other.begin(), other.end()));
  }
}

// Between points on a line, the cheapest matching keeps their order.
TEST(Matching, OfManyPointsOnALineIsAsCheapAsSorting) {
  std::mt19937 random(1);
  for (int size = 7; size < 60; ++size) {
    std::vector<int> from(size);
    std::vector<int> to(size);
    for (int i = 0; i < size; ++i) from[i] = random() % 40, to[i] = random() % 40;
    std::vector<float> costs(size);
    const auto row_costs = [&](int row) {
      for (int b = 0; b < size; ++b) costs[b] = std::abs(from[row] - to[b]);
      return costs.data();
    };
    Stop stop;
    std::vector<int> found = CheapestMatching(size, row_costs, stop);
    int excess = 0;
    for (int i = 0; i < size; ++i) excess += std::abs(from[i] - to[found[i]]);
    for (std::vector<int>* list : {&from, &to, &found}) std::ranges::sort(*list);
    for (int i = 0; i < size; ++i) {
      ASSERT_EQ(found[i], i);
      excess -= std::abs(from[i] - to[i]);
    }
    EXPECT_EQ(excess, 0);
  }
}

TEST(SplitTiling, GivesWhatPlainIterationsGive) {
  for (const int layers : {20, 161, 239}) {
    std::vector<uint64_t> firsts(layers);
    std::vector<uint64_t> seconds(layers);
    const auto first = [&](int iteration, int t, int /*member*/) {
      firsts[t] = firsts[t] * 3 + seconds[t] * 5 + seconds[(t + 1) % layers] * 7 + iteration + t;
    };
    const auto second = [&](int iteration, int t, int /*member*/) {
      seconds[t] = seconds[t] * 11 + firsts[t] * 13 + firsts[(t + layers - 1) % layers] + iteration;
    };
    for (int iteration = 0; iteration < 27; ++iteration) {
      for (int t = 0; t < layers; ++t) first(iteration, t, 0);
      for (int t = 0; t < layers; ++t) second(iteration, t, 0);
    }
    const std::vector<uint64_t> plain = std::exchange(seconds, std::vector<uint64_t>(layers));
    std::ranges::fill(firsts, 0);
    Stop stop;
    Team team(2, stop);
    RunTiled(layers, 27, team, first, second);
    EXPECT_EQ(seconds, plain);
  }
}

TEST(Team, RunsEveryTaskOnceAndPassesOnWhatOneThrows) {
  Stop stop;
  Team team(3, stop);
  for (int count = 0; count < 200; ++count) {
    std::vector<int> runs(count);
    team.ForEach(count, [&](int index, int /*member*/) { ++runs[index]; });
    ASSERT_EQ(runs, std::vector(count, 1));
  }
  const auto fail = [](int index, int /*member*/) {
    if (index == 40) throw std::range_error("task");
  };
  EXPECT_THROW(team.ForEach(50, fail), std::range_error);
  stop.Request(StopReason::kCancelled);
  EXPECT_THROW(team.ForEach(5, fail), Interrupted);
}

absl::StatusCode CodeOf(const std::function<void(Incumbent&)>& script) {
  const SimpleSolver scripted({}, [&](const SolveContext& context) { script(context.incumbent); });
  Stop stop;
  return Solve({Line({0, 5}), {MakeStep({0}, {1})}, DynamicKMedian{1}}, scripted, ToGap(0), stop)
      .status()
      .code();
}

TEST(Pipeline, NeverPassesOnAWrongAnswer) {
  EXPECT_EQ(CodeOf([](Incumbent& to) { to.OfferPlan({{{{0}, {0}}}}); }), absl::StatusCode::kOk);
  EXPECT_EQ(CodeOf([](Incumbent& to) {
              to.OfferPlan({{{{0}, {-1}}}});
            }),
            absl::StatusCode::kInternal);
  const auto overbound = [](Incumbent& to) {
    to.OfferBound(6);
    to.OfferPlan({{{{0}, {0}}}});
  };
  EXPECT_EQ(CodeOf(overbound), absl::StatusCode::kInternal);
  EXPECT_EQ(CodeOf([](Incumbent& /*to*/) { throw std::bad_alloc(); }),
            absl::StatusCode::kResourceExhausted);
}

TEST(Pipeline, TakesNoBoundThatUnderflowCouldHaveMade) {
  const auto offer = [](Incumbent& to) {
    to.OfferBound(1e-320);
    EXPECT_EQ(to.result().lower_bound, 0);
    to.OfferBound(1e-200);
    EXPECT_EQ(to.result().lower_bound, 1e-200);
    to.OfferPlan({{{{0}, {0}}}});
  };
  EXPECT_EQ(CodeOf(offer), absl::StatusCode::kOk);
}

}  // namespace
}  // namespace relocus::test
