// What every solver in the registry must do.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "solvers/model/problem.h"
#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/cancelling.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"
#include "tests/support/stated_factors.h"

namespace relocus::test {
namespace {

constexpr double kLastDigits = 1e-9;

class Conformance : public testing::TestWithParam<std::shared_ptr<const Solver>> {
 protected:
  const Solver& solver_ = *GetParam();
  const SolverInfo info_ = solver_.info();

  Instance City(int points, int sites, int k) const {
    if (info_.name == "line-ptas")
      return LineInstance(1, std::min(points / 5, 14), std::min(sites, 8), std::min(k, 4));
    if (info_.name == "star-dp") return StarInstance(1, points, sites, k);
    return CityInstance(info_.problem, points, sites, k);
  }

  bool TakesOneShapeOnly() const { return info_.name == "line-ptas" || info_.name == "star-dp"; }
};

TEST_P(Conformance, BoundAndCostEncloseTheOptimumAndTheStatedFactorHolds) {
  int solved = 0;
  int given_up = 0;
  std::array<int, 2> one_way = {0, 0};  // By whether facilities travel.
  // Some solvers take few of the instances.
  for (int seed = 0; seed < Seeds(1200) || (solved < Seeds(300) && seed < Seeds(9000)); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = SmallInstance(info_.problem, seed);
    if (!solver_.Supports(instance).ok()) continue;
    const double optimum = BruteForce(instance);
    const double gap = seed % 3 == 0 ? 0.05 : 0;
    SolveSettings settings = ToGap(gap);
    settings.on_progress = [&](const Result& now) {
      ASSERT_LE(now.lower_bound, optimum * (1 + kLastDigits));
    };
    const Result result = SolveWith(info_.name, instance, settings);
    if (optimum == kInfinity) {
      ASSERT_EQ(result.outcome(), Outcome::kInfeasible);
      continue;
    }
    ++solved;
    if (IsOneWayGraph(instance.space)) ++one_way[instance.space.facilities_travel ? 1 : 0];
    ASSERT_NE(result.plan, nullptr);
    Stop stop;
    const Evaluation again = *EvaluatePlan(instance, result.plan->solution, stop);
    ASSERT_TRUE(again.feasible());
    const double cost = again.costs.total();
    ASSERT_EQ(cost, result.plan->objective());
    ASSERT_LE(result.lower_bound, optimum * (1 + kLastDigits));
    ASSERT_GE(cost, optimum * (1 - kLastDigits));
    if (const auto guarantee = result.guarantee()) {
      ASSERT_LE(cost, guarantee->factor * optimum * (1 + kLastDigits)) << guarantee->basis;
    }
    if (const double factor = StatedFactor(info_.name, instance).value_or(kInfinity);
        factor < kInfinity) {
      ASSERT_LE(cost, factor * optimum * (1 + kLastDigits));
    }
    ASSERT_EQ(CountWarnings(result, "before it had proven"), 0) << result.warnings.back();
    given_up += CountWarnings(result, "the run ended before");
    if (info_.name == "auto") {
      ASSERT_LE(result.gap(), std::max(gap, kOptimalGap));
    }
  }
  EXPECT_GT(solved, 200);
  EXPECT_LE(given_up, solved / 500);
  if (TakesOneShapeOnly()) return;
  EXPECT_THAT(one_way, testing::Each(testing::Gt(15)));
}

TEST_P(Conformance, WarnsWhereverItsFactorDoesNotApplyAndNowhereElse) {
  for (int seed = 0; seed < Seeds(300); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = SmallInstance(info_.problem, seed);
    if (!solver_.Supports(instance).ok()) continue;
    const Result result = SolveWith(info_.name, instance, ToGap(0.5));
    ASSERT_EQ(CountWarnings(result, "factor of " + info_.name + " does not apply"),
              StatedFactor(info_.name, instance) ? 0 : 1);
  }
}

// A gap of 100% ends the run at its first plan.
TEST_P(Conformance, ARunThatIsCutShortHasProvenItsFactorOrSaysThatItHasNot) {
  const Instance instance = City(60, 15, 5);
  const double factor = StatedFactor(info_.name, instance).value_or(kInfinity);
  const Result first = SolveWith(info_.name, instance, ToGap(1));
  EXPECT_EQ(CountWarnings(first, "before it had proven the published factor of " + info_.name),
            first.plan->objective() / factor > first.lower_bound ? 1 : 0);
}

// These are too large for brute force, and large enough for the shortcuts that a graph allows.
TEST_P(Conformance, OneWayStreetsMeanWhatTheirMatrixDoes) {
  if (TakesOneShapeOnly()) return;
  const bool tuned = info_.name == "auto";
  for (int seed = 0; seed < Seeds(2); ++seed) {
    SCOPED_TRACE(seed);
    Instance streets = OnOneWayStreets(City(tuned ? 240 : 60, tuned ? 30 : 15, 4), seed);
    streets.space.facilities_travel = seed % 2 == 1;
    const Instance matrix = AsMatrix(streets);
    const Result result = SolveWith(info_.name, streets, ToGap(0.02));
    const Result other = SolveWith("auto", matrix, ToGap(0.02));
    ASSERT_EQ(result.infeasibility.has_value(), other.infeasibility.has_value());
    if (other.infeasibility) continue;
    ASSERT_TRUE(result.plan && other.plan);
    const double cost = result.plan->objective();
    const Evaluation again = Price(matrix, result.plan->solution);
    EXPECT_TRUE(again.feasible());
    EXPECT_NEAR(again.costs.total(), cost, kLastDigits * cost);
    EXPECT_LE(result.lower_bound, other.plan->objective() * (1 + kLastDigits));
    EXPECT_LE(other.lower_bound, cost * (1 + kLastDigits));
  }
}

TEST_P(Conformance, AnAbsoluteGapEndsTheSearchAsSoonAsItIsProven) {
  const Instance instance = City(60, 15, 5);
  SolveSettings settings = ToGap(0);
  const Result best = SolveWith(info_.name, instance, ToGap(0.02));
  settings.absolute_gap =
      1.001 * (best.plan->objective() - best.lower_bound) + 0.3 * best.lower_bound;
  const Result result = SolveWith(info_.name, instance, settings);
  ASSERT_NE(result.plan, nullptr);
  EXPECT_LE(result.plan->objective() - result.lower_bound, settings.absolute_gap);
  EXPECT_EQ(result.stop_reason, StopReason::kGapReached);
}

TEST_P(Conformance, PairsMeanWhatATableWithGapsDoesOrAreRefusedByName) {
  if (info_.name != "auto") {
    const Twins twins = WithNearestPairs(City(60, 15, 5), 3);
    const absl::Status status = Registry::BuiltIn().Route(twins.sparse, info_.name).status();
    EXPECT_TRUE(absl::IsUnimplemented(status));
    EXPECT_TRUE(absl::StartsWith(status.message(), "instance.steps[0].pairs: "));
    return;
  }
  const bool coverage = info_.problem == "dynamic_coverage";
  const bool fleet =
      coverage || info_.problem == "dynamic_k_median" || info_.problem == "dynamic_k_supplier";
  int solved = 0;
  int refuted = 0;
  for (int seed = 0; seed < Seeds(1200); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = SmallInstance(info_.problem, seed);
    if (fleet && seed % 3 == 0) instance = WithFleetRules(std::move(instance), seed);
    const auto [dense, sparse] = WithPairs(std::move(instance), seed);
    const double optimum = BruteForce(dense);
    SolveSettings settings = ToGap(0);
    settings.on_progress = [&](const Result& now) {
      ASSERT_LE(now.lower_bound, optimum * (1 + kLastDigits));
    };
    const Result result = SolveWith(info_.name, sparse, settings);
    if (optimum == kInfinity) {
      ++refuted;
      ASSERT_EQ(result.outcome(), Outcome::kInfeasible);
      continue;
    }
    ++solved;
    ASSERT_NE(result.plan, nullptr);
    // Under many rank weights a gap may remain.
    ASSERT_LE(result.gap(), RankWeightsOf(dense.problem).empty() ? kOptimalGap : 0.02);
    ASSERT_LE(result.lower_bound, optimum * (1 + kLastDigits));
    Stop stop;
    const Evaluation again = *EvaluatePlan(dense, result.plan->solution, stop);
    ASSERT_TRUE(again.feasible());
    ASSERT_EQ(again.costs.total(), result.plan->objective());
  }
  EXPECT_GT(solved, 200);
  // Coverage may miss anybody, so only its moves can leave it without a plan.
  EXPECT_GT(refuted, coverage ? 10 : 50);
}

TEST_P(Conformance, TheSameSeedGivesTheSameAnswerOnAnyNumberOfThreads) {
  const Instance instance =
      City(info_.name == "auto" ? 900 : 60, info_.name == "auto" ? 80 : 15, 5);
  SolveSettings settings = ToGap(info_.problem == "min_load" ? 0.01 : 0.001);
  settings.seed = 7;
  const Result first = SolveWith(info_.name, instance, settings);
  settings.threads = 3;
  const Result second = SolveWith(info_.name, instance, settings);
  ASSERT_TRUE(first.plan && second.plan);
  EXPECT_EQ(first.plan->solution, second.plan->solution);
  EXPECT_EQ(first.lower_bound, second.lower_bound);
}

TEST_P(Conformance, CancellingEndsTheSearchAndKeepsTheLastPlan) {
  ExpectCancellingKeepsTheLastPlan(City(300, 60, 8), solver_);
}

TEST_P(Conformance, APassedDeadlineGivesNoWorkAndNoError) {
  const Result result = SolveWith(info_.name, City(300, 60, 8), {.deadline = Clock::now()});
  EXPECT_EQ(result.outcome(), Outcome::kUnknown);
  EXPECT_EQ(result.stop_reason, StopReason::kTimeLimit);
}

INSTANTIATE_TEST_SUITE_P(
    Solvers, Conformance, testing::ValuesIn(Registry::BuiltIn().solvers()), [](const auto& solver) {
      const SolverInfo about = solver.param->info();
      return absl::StrReplaceAll(about.problem + "_" + about.name, {{"-", "_"}});
    });

}  // namespace
}  // namespace relocus::test
