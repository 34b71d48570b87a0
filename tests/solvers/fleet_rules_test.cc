// Cycles, shifts, limits on moves and unserved demand.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solvers/check/validate.h"
#include "solvers/model/problem.h"
#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

void ExpectBruteForceOptimum(const std::string& problem, int seeds) {
  int solved = 0;
  int infeasible = 0;
  for (int seed = 0; seed < Seeds(seeds); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = WithFleetRules(SmallInstance(problem, seed), seed);
    const double optimum = BruteForce(instance);
    SolveSettings settings = ToGap(0);
    settings.on_progress = [&](const Result& now) {
      ASSERT_LE(now.lower_bound, optimum * (1 + 1e-9));
    };
    const Result result = SolveWith("auto", instance, settings);
    if (optimum == kInfinity) {
      ASSERT_EQ(result.outcome(), Outcome::kInfeasible);
      ASSERT_TRUE(result.infeasibility->step || result.infeasibility->facility)
          << result.infeasibility->message;
      ++infeasible;
      continue;
    }
    // The bound under many rank weights is only close.
    ASSERT_LE(result.gap(), RankWeightsOf(instance.problem).empty() ? kOptimalGap : 0.05);
    ASSERT_NEAR(result.plan->objective(), optimum, 2e-6 * optimum);
    ASSERT_LE(result.lower_bound, optimum * (1 + 1e-9));
    ++solved;
  }
  EXPECT_GT(solved, seeds / 2);
  EXPECT_GT(infeasible, seeds / 50);
}

TEST(FleetRules, KMedianMatchesBruteForce) { ExpectBruteForceOptimum("dynamic_k_median", 3000); }

TEST(FleetRules, KSupplierMatchesBruteForce) {
  ExpectBruteForceOptimum("dynamic_k_supplier", 3000);
}

// These have fractional relaxations, so the searches must branch.
TEST(FleetRules, HoldThroughBranching) {
  for (int seed = 0; seed < Seeds(120); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = RaggedKMedian(seed, 8, 3, 3);
    if (seed % 2 == 1) instance.problem = DynamicKSupplier{3, 1.2 + 0.01 * (seed % 50)};
    instance = WithFleetRules(std::move(instance), seed);
    ExpectFactor("auto", instance, 1 + 2e-6);
  }
}

// The clients stand at 0, then at 10, and so do the sites.
Instance ThereAndBack(Problem problem) {
  return {Line({0, 10}), {MakeStep({0}, {0, 1}, {}), MakeStep({1}, {0, 1})}, std::move(problem)};
}

TEST(FleetRules, TheWayBackCountsInTheFirstStep) {
  const Result result = SolveWith(
      "auto", ThereAndBack(DynamicKMedian{.k = 1, .movement_weight = 0.25, .cyclic = true}),
      ToGap(0));
  EXPECT_EQ(result.plan->objective(), 5);
  EXPECT_EQ(result.plan->evaluation.steps[0].costs.movement, 2.5);
  EXPECT_EQ(result.plan->evaluation.steps[0].facilities[0].moved, 10);
  EXPECT_THAT(result.plan->solution.successors, ElementsAre(0));
}

TEST(FleetRules, FacilitiesMayTradePlaces) {
  // The only legal moves lead from each of two points to the other.
  const Space swaps{Matrix{2, {kInfinity, 1, 1, kInfinity}}};
  const Result result = SolveWith(
      "auto", {swaps, {MakeStep({}, {0, 1})}, DynamicKSupplier{.k = 2, .cyclic = true}}, ToGap(0));
  EXPECT_THAT(result.plan->solution.successors, ElementsAre(1, 0));
  EXPECT_THAT(
      WhyInfeasible({swaps, {MakeStep({}, {0, 1})}, DynamicKSupplier{.k = 3, .cyclic = true}}),
      HasSubstr("step 0"));
}

TEST(FleetRules, OneThatComesOnStartsAnywhereForNothing) {
  const Result result = SolveWith(
      "auto", ThereAndBack(DynamicKMedian{.k = 2, .movement_weight = 9, .on_duty = {1, 2}}),
      ToGap(0));
  EXPECT_EQ(result.plan->objective(), 0);
  EXPECT_EQ(result.plan->solution.steps[0].off_duty.size(), 1);
}

TEST(FleetRules, TheUnservedPayTheirCost) {
  const Result result = SolveWith(
      "auto", ThereAndBack(DynamicKMedian{.k = 1, .unserved_cost = 3, .max_move = 9}), ToGap(0));
  EXPECT_EQ(result.plan->evaluation.costs.unserved, 3);
  EXPECT_EQ(result.plan->objective(), 3);
}

TEST(FleetRules, TheEvaluatorNamesWhatIsBroken) {
  const Instance shifts = ThereAndBack(DynamicKMedian{.k = 2, .cyclic = true, .on_duty = {1}});
  const Solution good{{{{0, 0}, {0}, {}, {1}}, {{1, 0}, {0}, {}, {1}}}, {0, 1}};
  ASSERT_TRUE(Price(shifts, good).feasible());
  const auto broken = [&](const auto& change) {
    Solution plan = good;
    change(plan);
    return Price(shifts, plan).violations.at(0).message;
  };
  EXPECT_THAT(broken([](Solution& plan) { plan.successors = {}; }), HasSubstr("successors"));
  EXPECT_THAT(broken([](Solution& plan) { plan.successors = {1, 1}; }), HasSubstr("successors"));
  EXPECT_THAT(broken([](Solution& plan) {
                plan.successors = {1, 0};
              }),
              HasSubstr("comes on duty as another goes off"));
  EXPECT_THAT(broken([](Solution& plan) { plan.steps[1].off_duty = {}; }),
              HasSubstr("has 2 on duty instead of 1"));
  EXPECT_THAT(broken([](Solution& plan) { plan.steps[1].off_duty = {2}; }),
              HasSubstr("rising list"));
  EXPECT_THAT(broken([](Solution& plan) { plan.steps[0].assignment = {1}; }),
              HasSubstr("which is off duty"));
  EXPECT_THAT(
      Price(ThereAndBack(DynamicKMedian{.k = 2, .on_duty = {1}}), good).violations.at(0).message,
      HasSubstr("only a cyclic problem"));
}

TEST(FleetRules, ContradictionsNameTheirField) {
  const auto error = [](const DynamicKMedian& problem) {
    return std::string(Validate(ThereAndBack(problem)).message());
  };
  const std::string path = "instance.dynamic_k_median.";
  EXPECT_THAT(error({.k = 1, .initial_points = {0}, .cyclic = true}), StartsWith(path + "cyclic"));
  EXPECT_THAT(error({.k = 1, .on_duty = {1, 2}}), StartsWith(path + "on_duty[1]"));
  EXPECT_THAT(error({.k = 1, .on_duty = {1, 1, 1}}), StartsWith(path + "on_duty:"));
  EXPECT_THAT(error({.k = 1, .rank_weights = {{1}}, .unserved_cost = 1}),
              StartsWith(path + "unserved_cost"));
  EXPECT_THAT(error({.k = 1, .unserved_cost = kInfinity}), StartsWith(path + "unserved_cost"));
  EXPECT_THAT(error({.k = 1, .max_move = -1}), StartsWith(path + "max_move"));
}

TEST(FleetRules, AStepWithNobodyOnDutyNamesItsClient) {
  for (const Problem& problem : {Problem(DynamicKMedian{.k = 1, .on_duty = {1, 0}}),
                                 Problem(DynamicKSupplier{.k = 1, .on_duty = {1, 0}})}) {
    const Violation why = SolveWith("auto", ThereAndBack(problem), ToGap(0)).infeasibility.value();
    EXPECT_EQ(why.step, 1);
    EXPECT_EQ(why.client, 0);
    EXPECT_THAT(why.message, HasSubstr("on duty"));
  }
}

TEST(FleetRules, ASolverThatLacksOneRefusesByName) {
  const Registry registry = Registry::BuiltIn();
  const std::pair<const char*, Problem> rules[] = {
      {"cyclic", DynamicKMedian{.k = 1, .cyclic = true}},
      {"on_duty", DynamicKMedian{.k = 2, .on_duty = {1}}},
      {"unserved_cost", DynamicKMedian{.k = 1, .unserved_cost = 1}},
      {"max_move", DynamicKMedian{.k = 1, .max_move = 1}},
      {"cyclic", DynamicKSupplier{.k = 1, .cyclic = true}},
      {"on_duty", DynamicKSupplier{.k = 2, .on_duty = {1}}}};
  int refusals = 0;
  for (const auto& [field, problem] : rules) {
    for (const auto& solver : registry.solvers()) {
      const SolverInfo info = solver->info();
      if (info.problem != ProblemName(problem) || info.name == "auto") continue;
      const absl::Status status = registry.Route(ThereAndBack(problem), info.name).status();
      EXPECT_TRUE(absl::IsUnimplemented(status));
      EXPECT_THAT(std::string(status.message()), StartsWith("instance." + info.problem + "." +
                                                            field + ": the solver \"" + info.name));
      ++refusals;
    }
  }
  EXPECT_EQ(refusals, 8);
}

TEST(Centring, GivesTheCentreOfAClusterThatDoesNotSetTheRadius) {
  // The far client sets a radius of 50, within which any site of the cluster serves it all.
  const Step step = MakeStep({0, 1, 2, 3, 4, 5}, {0, 1, 2, 3, 4, 6});
  const Result result = SolveWith(
      "auto", {Line({0, 1, 2, 3, 4, 1000, 1050}), {step, step, step}, DynamicKSupplier{2}},
      ToGap(0));
  EXPECT_EQ(result.plan->objective(), 50);
  for (const StepSolution& plan : result.plan->solution.steps)
    EXPECT_THAT(plan.facilities, testing::UnorderedElementsAre(2, 5));
}

TEST(Centring, LeavesAFacilityStillWhereMovingGainsLittle) {
  const std::vector<Point> sites = {0, 1, 2, 3, 5};
  const Instance instance{
      Line({0, 1, 2, 3, 1000, 1050}),
      {MakeStep({0, 1, 2, 4}, sites), MakeStep({1, 2, 3, 4}, sites), MakeStep({0, 1, 2, 4}, sites)},
      DynamicKSupplier{.k = 2, .cyclic = true}};
  const Result result = SolveWith("auto", instance, ToGap(0));
  for (const StepSolution& plan : result.plan->solution.steps)
    EXPECT_THAT(plan.facilities, testing::UnorderedElementsAre(1, 4));
}

}  // namespace

}  // namespace relocus::test
