#include <gtest/gtest.h>

#include "solvers/engines/k_median/ordered/box.h"
#include "solvers/engines/k_median/ordered/k_center.h"
#include "solvers/engines/k_median/ordered/ordered_search.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::k_median {
namespace {

using test::ToGap;

// `auto` tries every placement of a small instance. This keeps it to the method for large ones.
class ByThresholds final : public Solver {
 public:
  explicit ByThresholds(Effort effort) : effort_(effort) {}
  SolverInfo info() const override { return {}; }
  absl::Status Supports(const Instance& /*instance*/) const override { return absl::OkStatus(); }

  void Solve(const SolveContext& context) const override {
    Instance plain = context.instance;
    std::get<DynamicKMedian>(plain.problem).rank_weights.clear();
    context.incumbent.OfferPlan(test::SolveWith("auto", plain, ToGap(1)).plan->solution);
    Team team(1, context.stop);
    const ClientIndex index(context.instance, context.distances, team);
    SearchThresholds(context, Model(index, {}, team), RanksOf(context.instance, context.stop),
                     effort_, team);
  }

 private:
  Effort effort_;
};

Result Search(const Instance& instance, Effort effort, double gap) {
  Stop stop;
  const absl::StatusOr<Result> result = Solve(instance, ByThresholds(effort), ToGap(gap), stop);
  EXPECT_EQ(result.status(), absl::OkStatus());
  return result.value_or(Result());
}

TEST(Ordered, BranchingOnThresholdsKeepsTheFleetRules) {
  int solved = 0;
  for (int seed = 0; seed < test::Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = test::WithFleetRules(test::SmallOrderedKMedian(seed), seed);
    const double optimum = test::BruteForceMedian(instance);
    if (optimum == kInfinity) continue;
    const Result result = Search(instance, Effort::kFull, 0.01);
    ASSERT_LE(result.lower_bound, optimum * (1 + 1e-9));
    ASSERT_LE(result.plan->objective(), optimum / 0.99 * (1 + 1e-9));
    ++solved;
  }
  EXPECT_GT(solved, 100);
}

TEST(Ordered, TheStepsBoundsNeverPassTheOptimum) {
  int close = 0;
  for (int seed = 0; seed < test::Seeds(150); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = test::SmallOrderedKMedian(seed);
    const double optimum = test::BruteForceMedian(instance);
    if (optimum == kInfinity) continue;
    const double bound = Search(instance, Effort::kBrief, 0).lower_bound;
    ASSERT_LE(bound, optimum * (1 + 1e-9));
    close += bound >= 0.95 * optimum ? 1 : 0;
  }
  EXPECT_GT(close, 90);
}

TEST(Ordered, BranchingOnThresholdsProvesTheOptimum) {
  const std::vector<std::vector<double>> weights = {
      {1, 0}, {1, 1, 1, 1, 0}, {4, 4, 4, 1}, {9, 3, 3, 3, 1}};
  for (int seed = 0; seed < test::Seeds(16); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance =
        seed % 8 < 4 ? test::CityKMedian(seed, 30, 10, 2, 2) : test::RaggedKMedian(seed, 10, 1, 3);
    std::get<DynamicKMedian>(instance.problem).rank_weights = {weights[seed % 4]};
    const double optimum = test::BruteForceMedian(instance);
    const Result result = Search(instance, Effort::kFull, 0);
    ASSERT_EQ(result.outcome(), Outcome::kOptimal);
    EXPECT_NEAR(result.plan->objective(), optimum, 1e-6 * optimum);
    EXPECT_LE(result.lower_bound, optimum * (1 + 1e-9));
  }
}

// Cases start from their parent's prices, and are searched several at a time.
TEST(Ordered, BranchingKeepsTrueBoundsOnAwkwardInstances) {
  int proven = 0;
  int tried = 0;
  for (int seed = 0; seed < test::Seeds(150); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = test::SmallOrderedKMedian(seed);
    const double optimum = test::BruteForceMedian(instance);
    if (optimum == kInfinity) continue;
    const Result result = Search(instance, Effort::kFull, 0.02);
    ASSERT_LE(result.lower_bound, optimum * (1 + 1e-9));
    proven += result.gap() <= 0.02 ? 1 : 0;
    ++tried;
  }
  EXPECT_GT(proven, 0.95 * tried);
}

// Hundreds of clients, so that pruning by distance meets shaped costs.
TEST(Ordered, LargerInstancesGetATrueBoundAndASmallGap) {
  std::vector<double> falling(300);
  for (int r = 0; r < 300; ++r) falling[r] = 1.0 / (1 + r);
  std::vector<double> worst(40, 1);
  worst.push_back(0);
  for (const std::vector<double>& weights : {falling, worst, std::vector<double>{1, 0}}) {
    Instance instance = test::CityKMedian(2, 300, 20, 3, 2);
    std::get<DynamicKMedian>(instance.problem).rank_weights = {weights};
    const Result result = Search(instance, Effort::kFull, 0.1);
    EXPECT_LE(result.gap(), 0.1);
    EXPECT_LE(result.lower_bound, test::BruteForceMedian(instance) * (1 + 1e-9));
  }
}

TEST(Ordered, KCenterOfOneStepIsSolvedAsKSupplier) {
  int taken = 0;
  const auto make = [](int seed) {
    Instance instance = test::SmallKMedian(seed);
    instance.steps.resize(1);
    if (seed % 3 == 0) instance = test::WithFleetRules(std::move(instance), seed);
    auto& problem = std::get<DynamicKMedian>(instance.problem);
    problem.unserved_cost.reset();
    problem.rank_weights = {seed % 2 == 0 ? std::vector{1.0, 0.0} : std::vector{2.5, 2.5, 0.0}};
    for (double& demand : instance.steps[0].demands) demand = std::ceil(demand) + seed % 4;
    return test::PerhapsSparse(std::move(instance), seed / 4);
  };
  const bool all = test::ForEachSeed(400, make, [&](const Instance& instance, int /*seed*/) {
    const double optimum = test::BruteForce(instance);
    const Result result = test::SolveWith("auto", instance, test::ToGap(0));
    ASSERT_EQ(result.outcome(), optimum < kInfinity ? Outcome::kOptimal : Outcome::kInfeasible);
    if (!result.plan) return;
    EXPECT_NEAR(result.plan->objective(), optimum, 2e-6 * optimum);
    EXPECT_LE(result.lower_bound, optimum * (1 + 1e-12));

    Stop stop;
    const auto distances = MakeDistances(instance, stop);
    Stop unheeded;
    Incumbent incumbent(instance, *distances, unheeded, {}, nullptr);
    if (!SolveAsKCenter({instance, *distances, incumbent, stop}, RanksOf(instance, stop))) return;
    ++taken;
    EXPECT_EQ(incumbent.result().outcome(), Outcome::kOptimal);
  });
  EXPECT_TRUE(!all || taken > 40) << taken;
}

TEST(Ordered, MergingTiersMakesNoPlanDearer) {
  const Ranks ranks{10, 1, {{1, 5}, {2, 1}, {4, 2}, {7, 3}}};
  const Profile profile({{9, 0.5, 0}, {6, 2, 1}, {6, 1, 2}, {2, 4.5, 3}, {0, 2, 4}});
  EXPECT_EQ(ranks.Cost(profile), 31.5 + 5 * 7.5 + 13.5 + 2 * 23.5 + 3 * 29.5);
  double before = ranks.MeanWeight() * 31.5;
  for (int most = 1; most <= 4; ++most) {
    const double cost = ranks.Coarsened(profile, most, 0).Cost(profile);
    EXPECT_GE(cost, before);
    before = cost;
  }
  EXPECT_DOUBLE_EQ(before, ranks.Cost(profile));
}

TEST(Ordered, AShapeReachesPastEveryDistanceThatCostsNoMore) {
  for (const Shape& shape :
       {Shape(0, {{2, 1, 3}}), Shape(0.5, {{1, 4, kInfinity}, {3, 2, 2}, {1, 0, 5}})}) {
    for (int tenths = 0; tenths < 90; ++tenths) {
      const double cost = shape.Cost(tenths / 10.0);
      EXPECT_GE(shape.Reach(cost), tenths / 10.0);
      EXPECT_GT(shape.Cost(shape.Reach(cost) + 1e-6), cost);
    }
  }
}

}  // namespace
}  // namespace relocus::k_median
