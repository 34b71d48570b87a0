// What `auto` must do under capacities, in both problems, with whole and with split demand.
#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/cancelling.h"
#include "tests/support/random_capacities.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

constexpr double kLastDigits = 1e-9;

// The optimum if limits gave way for rounding errors only.
double StrictOptimum(Instance instance) {
  Capacities& capacities = *CapacitiesIn(instance);
  for (double& most : capacities.most) most *= 1 - 0.999 * kLimitTolerance;
  for (double& least : capacities.least) least *= 1 + 0.999 * kLimitTolerance;
  return BruteForce(instance);
}

// A plan need not use the tolerance of the limits, but bounds and refutations must allow for plans
// that do, such as a caller's hint. Returns whether there is a plan.
bool ExpectOptimum(const Instance& instance, SolveSettings settings) {
  const double optimum = BruteForce(instance);
  const double strict = StrictOptimum(instance);
  settings.on_progress = [&](const Result& now) {
    EXPECT_LE(now.lower_bound, optimum * (1 + kLastDigits)) << "in progress";
  };
  const Result result = SolveWith("auto", instance, settings);
  EXPECT_EQ(result.outcome() == Outcome::kInfeasible, optimum == kInfinity)
      << "the optimum is " << optimum << "; " << result.infeasibility.value_or(Violation()).message;
  EXPECT_LE(result.lower_bound, optimum * (1 + kLastDigits));
  if (!result.plan) {
    EXPECT_EQ(strict, kInfinity) << "no plan was found";
    return false;
  }
  const Evaluation again = Price(instance, result.plan->solution);
  const double cost = again.costs.total();
  EXPECT_TRUE(again.feasible());
  EXPECT_EQ(cost, result.plan->objective());
  EXPECT_GE(cost, optimum * (1 - kOptimalGap));
  const double gap = std::max(settings.gap, kOptimalGap);
  // Proofs take the tolerance a tenth wider than it is.
  EXPECT_LE(cost - result.lower_bound, gap * cost + 1.2 * std::max(strict - optimum, 0.0))
      << "the cost is " << cost << ", the bound " << result.lower_bound << ", and the optimum "
      << optimum;
  return true;
}

// The same plans are feasible, but the far sites are the near ones.
Instance InsideOut(Instance instance) {
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    std::vector<double> distances;
    for (const std::vector<double>& row : ServiceDistances(instance, t)) {
      for (const double length : row)
        distances.push_back(length < kInfinity ? 1 / (1 + length) : kInfinity);
    }
    instance.steps[t].pairs = nullptr;
    instance.steps[t].distances = distances;
  }
  return instance;
}

class CapacityConformance : public testing::TestWithParam<std::tuple<const char*, bool>> {
 protected:
  const std::string problem_ = std::get<0>(GetParam());
  const bool split_ = std::get<1>(GetParam());

  auto Small() const {
    return [this](int seed) { return SmallCapacitated(problem_, split_, seed); };
  }
  auto Ragged() const {
    return [this](int seed) { return RaggedCapacitated(problem_, split_, seed); };
  }
  Instance City() const { return CityCapacitated(problem_, split_, 500, 50, 6); }
};

TEST_P(CapacityConformance, ProvesTheOptimumOrThatThereIsNone) {
  int solved = 0;
  int refuted = 0;
  int one_way = 0;
  const bool all = ForEachSeed(1500, Small(), [&](const Instance& instance, int seed) {
    const bool has_plan = ExpectOptimum(instance, ToGap(seed % 5 == 0 ? 0.05 : 0));
    ++(has_plan ? solved : refuted);
    one_way += has_plan && IsOneWayGraph(instance.space) ? 1 : 0;
  });
  if (!all) return;
  EXPECT_GT(solved, 800);
  EXPECT_GT(refuted, 200);
  EXPECT_GT(one_way, 100);
}

// The far tail of a kernel gives such weights.
TEST_P(CapacityConformance, HoldsWithSizesThatAreAlmostZero) {
  const auto make = [&](int seed) {
    Instance instance = Small()(seed);
    for (Step& step : instance.steps) {
      if (step.sizes.empty()) step.sizes = step.demands;
      step.sizes.resize(step.clients.size(), 1);
      if (!step.sizes.empty())
        step.sizes[seed % step.sizes.size()] = seed % 2 == 0 ? 1e-320 : 1e-300;
    }
    return instance;
  };
  ForEachSeed(150, make,
              [](const Instance& instance, int /*seed*/) { ExpectOptimum(instance, ToGap(0.01)); });
}

TEST_P(CapacityConformance, HoldsThroughBranching) {
  int solved = 0;
  const bool all = ForEachSeed(40, Ragged(), [&](const Instance& instance, int /*seed*/) {
    solved += ExpectOptimum(instance, ToGap(0)) ? 1 : 0;
  });
  if (!all) return;
  EXPECT_GT(solved, 30);
}

TEST_P(CapacityConformance, NeitherAPoorHintNorOneThatBreaksALimitMisleads) {
  int kept = 0;
  int broken = 0;
  const bool all = ForEachSeed(300, Small(), [&](const Instance& instance, int seed) {
    Instance other = seed % 2 == 0 ? InsideOut(instance) : instance;
    if (seed % 2 == 1) CapacitiesIn(other) = Capacities{.split_demand = split_};
    const Result hinted = SolveWith("auto", other, ToGap(0.05));
    if (!hinted.plan) return;
    SolveSettings settings = ToGap(0);
    settings.hint = hinted.plan->solution;
    ++(Price(instance, *settings.hint).feasible() ? kept : broken);
    ExpectOptimum(instance, settings);
  });
  if (!all) return;
  EXPECT_GT(kept, 50);
  EXPECT_GT(broken, 30);
}

TEST_P(CapacityConformance, ReachesAModestGapTheSameWayEveryTime) {
  const Instance instance = City();
  const double unlimited =
      SolveWith("auto", WithoutCapacities(instance), ToGap(0.001)).plan->objective();
  for (const int threads : {1, 3}) {
    SolveSettings settings = ToGap(0.02);
    settings.seed = 7;
    settings.threads = threads;
    const Result first = SolveWith("auto", instance, settings);
    const Result second = SolveWith("auto", instance, settings);
    ASSERT_TRUE(first.plan && second.plan);
    EXPECT_EQ(first.stop_reason, StopReason::kGapReached);
    EXPECT_LE(first.gap(), 0.02);
    // So the bound that ignores the limits would not do.
    EXPECT_GT(first.lower_bound, unlimited);
    EXPECT_EQ(first.plan->solution, second.plan->solution);
    EXPECT_EQ(first.lower_bound, second.lower_bound);
  }
}

TEST_P(CapacityConformance, OneWayStreetsMeanWhatTheirMatrixDoes) {
  const auto make = [&](int seed) {
    Instance instance = OnOneWayStreets(CityCapacitated(problem_, split_, 200, 20, 4), seed);
    instance.space.facilities_travel = seed % 2 == 1;
    return instance;
  };
  ForEachSeed(2, make, [](const Instance& streets, int /*seed*/) {
    const Result result = SolveWith("auto", streets, ToGap(0.02));
    const Result other = SolveWith("auto", AsMatrix(streets), ToGap(0.02));
    ASSERT_TRUE(result.plan && other.plan);
    EXPECT_LE(result.lower_bound, other.plan->objective() * (1 + kLastDigits));
    EXPECT_LE(other.lower_bound, result.plan->objective() * (1 + kLastDigits));
  });
}

TEST_P(CapacityConformance, CancellingEndsTheSearchAndKeepsTheLastPlan) {
  const Instance instance = City();
  const Registry registry = Registry::BuiltIn();
  const absl::StatusOr<const Solver*> solver = registry.Route(instance, "auto");
  ASSERT_EQ(solver.status(), absl::OkStatus());
  ExpectCancellingKeepsTheLastPlan(instance, **solver);
}

// Each has sizes that are many powers of ten apart, and limits with no room to spare.
TEST(CapacityHardCases, ALargeClientLeavesNoRoundingErrorAtASmallFacility) {
  EXPECT_TRUE(ExpectOptimum(SmallCapacitated("dynamic_k_median", /*split=*/true, 9153), ToGap(0)));
}

TEST(CapacityHardCases, TheBoundLosesNoMoreToTheToleranceThanAPlanCouldGain) {
  EXPECT_TRUE(
      ExpectOptimum(SmallCapacitated("dynamic_facility_location", /*split=*/true, 9648), ToGap(0)));
}

// This holds the flow and the search over subsets against each other.
TEST(CapacityBruteForce, SplittingGainsNothingWithSizesOfOneAndWholeLimits) {
  int binding = 0;
  const auto make = [](int seed) {
    Instance instance = SmallCapacitated("dynamic_k_median", /*split=*/true, seed);
    for (Step& step : instance.steps) step.sizes.assign(step.clients.size(), 1);
    Capacities& capacities = *CapacitiesIn(instance);
    for (double& most : capacities.most) most = 1 + (seed /= 2) % 4;
    for (double& least : capacities.least) least = (seed /= 2) % 3;
    return instance;
  };
  const bool all = ForEachSeed(500, make, [&](Instance instance, int /*seed*/) {
    const double split = StrictOptimum(instance);
    const double loose = BruteForce(instance);
    CapacitiesIn(instance)->split_demand = false;
    const double whole = BruteForce(instance);
    ASSERT_EQ(split == kInfinity, whole == kInfinity);
    if (whole == kInfinity) return;
    EXPECT_NEAR(split, whole, kLastDigits * whole + 0.01 * (split - loose));
    binding += whole > 1.001 * BruteForce(WithoutCapacities(instance)) ? 1 : 0;
  });
  if (!all) return;
  EXPECT_GT(binding, 50);
}

INSTANTIATE_TEST_SUITE_P(Solvers, CapacityConformance,
                         testing::Combine(testing::Values("dynamic_k_median",
                                                          "dynamic_facility_location"),
                                          testing::Bool()),
                         [](const auto& kind) {
                           return std::string(std::get<0>(kind.param)) +
                                  (std::get<1>(kind.param) ? "_split" : "_whole");
                         });

}  // namespace
}  // namespace relocus::test
