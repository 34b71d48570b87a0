#include <gmock/gmock.h>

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
    Instance instance = RaggedKMedian(seed, 14, 1, 4);
    instance.problem = MobileFacilityLocation{{0, 1, 2, 3}, {0.1, 0.2, 0.3, 0.4}};
    escapes += Swap(instance, 2).plan->objective() < Swap(instance, 1).plan->objective() ? 1 : 0;
  }
  EXPECT_GT(escapes, 2);
}

}  // namespace
}  // namespace relocus::test
