// The published factors from end to end, where the linear programs are fractional.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/dice.h"
#include "tests/support/fractional_instances.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"
#include "tests/support/stated_factors.h"

namespace relocus::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

constexpr double kDear = 10'000;

Result Seeded(const std::string& solver, const Instance& instance, int seed) {
  SolveSettings settings = ToGap(0);
  settings.seed = seed;
  return SolveWith(solver, instance, settings);
}

// The bound is at most the optimum, so this is the stronger claim. The program is fractional if no
// plan is near it.
void ExpectWithin(double factor, const Result& result) {
  ASSERT_NE(result.plan, nullptr);
  EXPECT_LE(result.plan->objective(), factor * result.lower_bound * (1 + 1e-9));
  EXPECT_GT(result.gap(), 0.03);
}

void ExpectStatedFactor(const std::string& solver, const Instance& instance, int seed) {
  SCOPED_TRACE(seed);
  const Result result = Seeded(solver, instance, seed);
  ExpectWithin(StatedFactor(solver, instance).value(), result);
  EXPECT_THAT(result.warnings, IsEmpty());
}

// A wayfarer costs next to nothing, unless a whole town follows it to the next.
Instance WithWayfarers(int steps, double demand, int seed) {
  constexpr int kTowns = 40;
  Instance instance = MakeTowns({.count = kTowns, .steps = steps, .wayfarers = true}, seed);
  for (Step& step : instance.steps) {
    step.demands.assign(3 * kTowns, 1);
    step.demands.resize(4 * kTowns, demand);
  }
  return instance;
}

TEST(Factors, ExponentialClocksWeighDemands) {
  for (int seed = 0; seed < Seeds(8); ++seed) {
    const bool one_step = seed % 2 == 0;
    Instance instance = WithWayfarers(one_step ? 1 : 3, seed % 4 < 2 ? 1e-6 : 0, seed);
    instance.problem = DynamicFacilityLocation{{{2}}, one_step ? kDear : 0};
    ExpectStatedFactor("exponential-clocks", instance, seed);
  }
}

TEST(Factors, TheGroupsRoundingsHardlySwitchWhereThatIsDear) {
  for (int seed = 0; seed < Seeds(4); ++seed) {
    Instance instance = MakeTowns({.count = 30, .steps = 4}, seed);
    instance.steps[1].absent_sites = {0, 1};
    instance.problem = DynamicSumOfRadii{{{2}}, kDear};
    ExpectStatedFactor("radius-rounding", instance, seed);
    instance.steps[2].demands.assign(90, 3);
    instance.problem = DynamicFacilityLocation{{{2}}, kDear};
    for (const char* solver : {"exponential-clocks", "interval-rounding"})
      ExpectStatedFactor(solver, instance, seed);
  }
}

TEST(Factors, AbsencesLeaveTheLogarithmicFactorsAlone) {
  for (int seed = 0; seed < Seeds(2); ++seed) {
    // Enough of them come and go to end a period, if that counted.
    Instance instance = MakeTowns({.steps = 8, .visitors = true}, seed);
    instance.problem = DynamicSumOfRadii{{{2}}, kDear};
    ExpectStatedFactor("radius-rounding", instance, seed);
    instance.problem = DynamicFacilityLocation{{{3}}, kDear};
    ExpectStatedFactor("interval-rounding", instance, seed);
  }
}

TEST(Factors, ExponentialClocksNameWhatTheirProofLacksAndStillTryForFourteen) {
  Instance visitors = MakeTowns({.count = 40, .steps = 4, .visitors = true}, 0);
  visitors.problem = DynamicFacilityLocation{{{3}}, kDear};
  Instance wayfarers = WithWayfarers(3, 1e-6, 0);
  wayfarers.problem = DynamicFacilityLocation{{{2}}, kDear};
  Dice dice(0);
  for (double& demand : wayfarers.steps[1].demands) demand *= 1 + dice.Real();
  for (const auto& [instance, field] : {std::pair(visitors, "instance.steps[1].absent_clients: "),
                                        std::pair(wayfarers, "instance.steps[0].demands: ")}) {
    const Result result = Seeded("exponential-clocks", instance, 0);
    ExpectWithin(14, result);
    EXPECT_THAT(result.warnings,
                testing::ElementsAre(AllOf(StartsWith(field), HasSubstr("does not apply"))));
  }
}

TEST(Factors, TheLogarithmicOnesHoldOnTablesThatAreNoMetric) {
  for (int seed = 0; seed < Seeds(3); ++seed) {
    Instance instance = AllButOne(80, 1 + seed % 3);
    instance.problem = DynamicFacilityLocation{{{1}}, 0.01, /*open_once=*/seed % 3 == 1};
    ExpectStatedFactor("interval-rounding", instance, seed);
    instance.problem = DynamicSumOfRadii{{{1}}, 0.01};
    ExpectStatedFactor("radius-rounding", instance, seed);
  }
}

TEST(Factors, RadiusRoundingKeepsItsOwnOnThePapersTree) {
  const Instance tree = BinaryTree(7);
  for (int seed = 0; seed < Seeds(3); ++seed) {
    const Result result = Seeded("radius-rounding", tree, seed);
    EXPECT_LE(result.plan->objective(),
              *StatedFactor("radius-rounding", tree));  // The optimum is 1.
    EXPECT_THAT(result.warnings, IsEmpty());
  }
}

// A town that is left without a facility costs a thousand times what all others do.
TEST(Factors, FlowRoundingLeavesNoTownOut) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    Instance instance = MakeTowns({.count = 26, .steps = 1 + seed % 4, .empty = 2}, seed);
    Dice dice(seed);
    for (Step& step : instance.steps) {
      for (size_t j = 0; j < step.clients.size(); j += 3)
        step.demands.resize(j + 3, dice.Of({0.5, 1, 2}));
    }
    DynamicKMedian problem{36, 1e-4};
    if (seed % 3 == 1) problem.rank_weights = {{3, 3, 3, 2, 2, 1}};
    if (seed % 3 == 2) problem.initial_points = dice.List(36, [&] { return 7U * dice.Int(0, 25); });
    instance.problem = problem;
    ExpectStatedFactor("flow-rounding", instance, seed);
  }
}

TEST(Factors, BothMobileSolversSpreadAFleetThatStartsInOneTown) {
  for (int seed = 0; seed < Seeds(3); ++seed) {
    Instance instance = MakeTowns({.count = 24}, seed);
    Dice dice(seed);
    instance.problem = MobileFacilityLocation{std::vector<Point>(36), dice.List(36, [&] {
                                                return dice.Of({0, 1e-6, 1e-5});
                                              })};
    for (const char* solver : {"flow-rounding", "swap-search"})
      ExpectStatedFactor(solver, instance, seed);
  }
}

TEST(Factors, FlowRoundingReroutesNoMoreThanLightDemandsAreWorth) {
  for (int seed = 0; seed < Seeds(4); ++seed) {
    Instance instance = MakeTowns({.count = 10, .steps = 5}, seed);
    for (Step& step : instance.steps) step.demands.assign(30, 1e-4);
    instance.problem = DynamicKMedian{15, 1};
    const Result result = Seeded("flow-rounding", instance, seed);
    ExpectWithin((82.66 + 6) * 1.1, result);
    EXPECT_THAT(result.warnings, IsEmpty());
  }
}

TEST(Factors, FlowRoundingHasNoneForRankWeightsOfZeroOverThreeSteps) {
  Instance instance = MakeTowns({.count = 4, .steps = 2}, 0);
  instance.problem = DynamicKMedian{6, 1, {{1, 0}}};
  ExpectStatedFactor("flow-rounding", instance, 0);
  std::get<DynamicKMedian>(instance.problem).initial_points.resize(6);
  EXPECT_THAT(Seeded("flow-rounding", instance, 0).warnings,
              testing::ElementsAre(StartsWith("instance.dynamic_k_median.rank_weights: ")));
}

// A town needs two facilities for a radius of 1.1, but its program only one and a half.
TEST(Factors, TheSuppliersHoldOnTownsWithAndWithoutExistingFacilities) {
  for (int seed = 0; seed < Seeds(6); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = MakeTowns({.count = 12, .steps = 2, .empty = 2}, seed);
    DynamicKSupplier problem{15, 5 * kDear};
    if (seed % 2 == 1) problem.existing_points = {0, 2, 4};
    instance.problem = problem;
    ExpectStatedFactor("cluster-flow", instance, seed);

    problem.max_outliers = {3};
    instance.problem = problem;
    const Result result = Seeded("matching-rounding", instance, seed);
    EXPECT_THAT(result.warnings, testing::ElementsAre(StartsWith("within 3 x ")));
    for (const int t : {0, 1}) {
      const std::vector<uint32_t>& open = result.plan->solution.steps[t].facilities;
      const int served = std::ranges::count_if(ServiceDistances(instance, t), [&](const auto& row) {
        return std::ranges::any_of(open,
                                   [&](int site) { return row[site] <= 3 * result.lower_bound; });
      });
      EXPECT_GE(served, 0.9 * 27);
    }
  }
}

TEST(Factors, ThoseWithMinimumsHoldOnTowns) {
  for (int seed = 0; seed < Seeds(8); ++seed) {
    Instance instance = MakeTowns({.count = 12}, seed);
    const LowerBounded problem{12U + seed % 4, {1U + seed % 2}, seed / 4 % 2 * 2U};
    instance.problem = LowerBoundedKSupplier{problem};
    ExpectStatedFactor("skeleton", instance, seed);
    instance.problem = LowerBoundedSumOfRadii{problem};
    ExpectStatedFactor("primal-dual", instance, seed);
  }
}

// Cancels at the first bound, which the relaxation has after one round.
Result CutShort(const std::string& name, const Instance& instance) {
  const Registry registry = Registry::BuiltIn();
  Stop stop;
  SolveSettings settings = ToGap(0);
  settings.on_progress = [&](const Result& now) {
    if (now.lower_bound > 0) stop.Request(StopReason::kTimeLimit);
  };
  return Solve(instance, *registry.Route(instance, name).value(), settings, stop).value();
}

TEST(Factors, TheGroupsRoundingsHaveAPlanBeforeTheirProgramIsSolved) {
  Instance instance = MakeTowns({.count = 40, .steps = 4, .visitors = true}, 0);
  for (const char* solver : {"radius-rounding", "exponential-clocks", "interval-rounding"}) {
    SCOPED_TRACE(solver);
    instance.problem = solver[0] == 'r' ? Problem(DynamicSumOfRadii{{{2}}, kDear})
                                        : DynamicFacilityLocation{{{3}}, kDear};
    const Result result = CutShort(solver, instance);
    EXPECT_EQ(result.stop_reason, StopReason::kTimeLimit);
    EXPECT_NE(result.plan, nullptr);
    EXPECT_THAT(result.warnings,
                Contains(HasSubstr("before it had solved its linear program to 0.1%")));
  }
}

TEST(Factors, SearchesThatAreCutShortSayWhatTheyLack) {
  Instance instance = MakeTowns({.count = 6}, 0);
  instance.problem = MobileFacilityLocation{std::vector<Point>(9), {1e-6}};
  EXPECT_THAT(CutShort("swap-search", instance).warnings,
              testing::ElementsAre(HasSubstr("before it had reached a local optimum"),
                                   HasSubstr("which is 499")));
  EXPECT_THAT(CutShort("matching-rounding", CityInstance("dynamic_k_supplier", 60, 15, 5)).warnings,
              Contains(HasSubstr("before it had proven")));
}

// The hint leaves all towns but one without a facility, and the gap ends the run at its first
// bound.
TEST(Factors, EpsilonIsTheDeltaOfFlowRounding) {
  Instance instance = MakeTowns({.count = 6}, 0);
  instance.problem = DynamicKMedian{9};
  SolveSettings settings = ToGap(0.999999);
  settings.hint = Solution{{{std::vector<uint32_t>(9), std::vector<int32_t>(18)}}};
  EXPECT_THAT(SolveWith("flow-rounding", instance, settings).warnings,
              Contains(HasSubstr("which is 90.926;")));
  settings.epsilon = 1;
  EXPECT_THAT(SolveWith("flow-rounding", instance, settings).warnings,
              Contains(HasSubstr("which is 165.32;")));
}

TEST(Factors, MatchingRoundingDoesNotSayOfAHintWhatItsOwnPlanServes) {
  Instance instance = MakeTowns({.count = 6, .steps = 2}, 0);
  instance.problem = DynamicKSupplier{12, 1, {1}};
  SolveSettings settings = ToGap(0);
  settings.hint = SolveWith("auto", instance, settings).plan->solution;
  const Result result = SolveWith("matching-rounding", instance, settings);
  EXPECT_EQ(result.plan->solution, settings.hint);
  EXPECT_THAT(result.warnings, testing::ElementsAre(StartsWith("the plan is the hint")));
}

}  // namespace
}  // namespace relocus::test
