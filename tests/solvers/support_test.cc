#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "solvers/base/team.h"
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
