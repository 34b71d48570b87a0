#include <gmock/gmock.h>

#include <algorithm>

#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

Result Swap(const Instance& instance, uint32_t p) {
  SolveSettings settings = ToGap(0);
  settings.swap_size = p;
  return SolveWith("swap-search", instance, settings);
}

TEST(SwapSearch, SwappingAllFacilitiesAtOnceFindsTheOptimum) {
  const Registry registry = Registry::BuiltIn();
  int solved = 0;
  for (int seed = 0; seed < Seeds(300); ++seed) {
    const Instance instance = SmallMobile(seed);
    if (!registry.Route(instance, "swap-search").ok()) continue;
    ++solved;
    const double optimum = BruteForceMedian(instance);
    ASSERT_NEAR(Swap(instance, 100).plan->objective(), optimum, 1e-6 * optimum) << seed;
  }
  EXPECT_GT(solved, 150);
}

// The least cost of a plan with these destinations, in any order.
double CostAt(const Instance& instance, std::vector<int> sites) {
  const auto& problem = std::get<MobileFacilityLocation>(instance.problem);
  const Step& step = instance.steps[0];
  const auto between = AllDistances(instance.space);
  double service = 0;
  for (const std::vector<double>& row : ServiceDistances(instance, 0))
    service += row[std::ranges::min(sites, {}, [&](int site) { return row[site]; })];
  double least = kInfinity;
  do {
    double movement = 0;
    for (size_t f = 0; f < sites.size(); ++f)
      movement +=
          problem.movement_weights[f] * between[problem.initial_points[f]][step.sites()[sites[f]]];
    least = std::min(least, movement);
  } while (std::ranges::next_permutation(sites).found);
  return service + least;
}

Instance Ragged(int seed, int points) {
  Instance instance = RaggedKMedian(seed, points, 1, 4);
  instance.problem = MobileFacilityLocation{{0, 1, 2, 3}, {0.1, 0.2, 0.3, 0.4}};
  return instance;
}

TEST(SwapSearch, EndsWhereNoSwapOfItsSizeGains) {
  int beaten = 0;
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = Ragged(seed, 10);
    const uint32_t p = 1 + seed % 3 / 2;
    const Result result = Swap(instance, p);
    std::vector<uint32_t> ends = result.plan->solution.steps[0].facilities;
    std::ranges::sort(ends);
    for (const std::vector<int>& sites : Placements(instance.steps[0].sites().size(), 4)) {
      if (CostAt(instance, sites) >= result.plan->objective() * (1 - 1e-6)) continue;
      ++beaten;
      std::vector<int> brought;
      std::ranges::set_difference(sites, ends, std::back_inserter(brought), {},
                                  [](uint32_t site) { return site; });
      ASSERT_GT(brought.size(), p);
    }
  }
  EXPECT_GT(beaten, 0);
}

// One swap gives up the site at 0 for the one at 20. The heavy facility cannot afford that trip,
// so it takes over at 10, and the light one moves on.
TEST(SwapSearch, MatchesAllFacilitiesAfreshAfterASwap) {
  const Instance instance{Line({0, 10, 20}),
                          {MakeStep({1, 2}, {0, 1, 2}, {100, 4.5})},
                          MobileFacilityLocation{{0, 1}, {3, 1}}};
  const Result result = Swap(instance, 1);
  EXPECT_THAT(result.plan->solution.steps[0].facilities, testing::ElementsAre(1, 2));
  EXPECT_EQ(result.plan->objective(), 40);
}

TEST(SwapSearch, LargerSwapsEscapeLocalOptima) {
  int escapes = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const Instance instance = Ragged(seed, 14);
    escapes += Swap(instance, 2).plan->objective() < Swap(instance, 1).plan->objective() ? 1 : 0;
  }
  EXPECT_GT(escapes, 2);
}

}  // namespace
}  // namespace relocus::test
