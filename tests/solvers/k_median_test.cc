#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <numeric>
#include <random>

#include "solvers/engines/k_median/branch_and_bound.h"
#include "solvers/engines/k_median/fleet/dive.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

void ExpectProvenOptimum(const Instance& instance) {
  const double optimum = BruteForceMedian(instance);
  const Result result = SolveWith("auto", instance, ToGap(0));
  ASSERT_EQ(result.outcome(), optimum == kInfinity ? Outcome::kInfeasible : Outcome::kOptimal);
  if (!result.plan) return;
  EXPECT_NEAR(result.plan->objective(), optimum, 1e-6 * optimum);
  EXPECT_LE(result.lower_bound, optimum * (1 + 1e-9));
}

TEST(KMedian, BranchingProvesTheOptimumWhereTheRelaxationIsWeak) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    ExpectProvenOptimum(seed % 2 == 0 ? RaggedKMedian(seed, 24, 1, 4)
                                      : RaggedKMedian(seed, 12, 2, 3));
  }
}

TEST(KMedian, StepsWithFreeMovesAreProvenOneByOne) {
  Instance instance = RaggedKMedian(1, 18, 12, 3);
  std::get<DynamicKMedian>(instance.problem).movement_weight = 0;
  double optimum = 0;
  for (const Step& step : instance.steps)
    optimum += BruteForceMedian({instance.space, {step}, instance.problem});
  const Result result = SolveWith("auto", instance, ToGap(0));
  EXPECT_EQ(result.outcome(), Outcome::kOptimal);
  EXPECT_NEAR(result.plan->objective(), optimum, 1e-6 * optimum);
}

TEST(KMedian, TheTreeAndTheWindowsTogetherProveTheOptimum) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = RaggedKMedian(seed, 10, 6 + seed % 2, 2);
    ExpectProvenOptimum(seed % 3 == 0 ? instance : WithFleetRules(instance, seed));
  }
}

// Prices start far below what these instances' impossible moves and trips cost.
TEST(KMedian, SettlesWhetherThereIsAPlanAtAll) {
  for (const int seed : {320, 954, 2854, 3582, 27180, 51940})
    ExpectProvenOptimum(SmallKMedian(seed));
}

// With hundreds of clients, most sites are ruled out by the triangle inequality and never measured.
TEST(KMedian, PruningByDistanceLosesNothing) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance =
        seed % 2 == 0 ? CityKMedian(seed, 500, 90, 1, 2) : CityKMedian(seed, 400, 25, 3, 2);
    std::get<Vectors>(instance.space.kind).rounding = static_cast<Rounding>(seed % 3);
    ExpectProvenOptimum(instance);
  }
}

// With so many clients and no moves to pay for, a swap search runs before the relaxation.
TEST(KMedian, TheDescentLeadsToTheOptimumOnAwkwardDistances) {
  for (int seed = 0; seed < Seeds(24); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const int sites = 2 + random() % 12;
    Instance instance{{}, {}, DynamicKMedian{1 + seed % 4U}};
    for (int t = 0; t <= seed % 2; ++t) {
      Step& step =
          instance.steps.emplace_back(MakeStep(std::vector<Point>(520), std::vector<Point>(sites)));
      for (int entry = 0; entry < 520 * sites; ++entry) {
        const bool cut = seed % 3 == 0 && random() % 400 == 0;
        step.distances.push_back(cut ? kInfinity : random() % (seed % 5 == 0 ? 3 : 100));
      }
    }
    instance.space = Line({0});
    ExpectProvenOptimum(instance);
  }
}

TEST(KMedian, ClientsThatStandOnSitesAreServedAtTheOptimum) {
  for (int seed = 0; seed < Seeds(6); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = CityKMedian(seed, 60, 60, 1, 2);
    std::vector<Point> clients(600);
    for (size_t j = 0; j < clients.size(); ++j) clients[j] = j * j % (seed % 2 == 0 ? 60 : 53);
    std::vector<Point> sites(seed % 3 == 0 ? 45 : 60);
    std::iota(sites.rbegin(), sites.rend(), 0);
    instance.steps = {MakeStep(clients, sites)};
    ExpectProvenOptimum(instance);
  }
}

TEST(KMedian, EveryVectorInstructionSetFindsTheOptimum) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    for (int seed = 0; seed < 40; ++seed) ExpectProvenOptimum(SmallKMedian(seed));
    ExpectProvenOptimum(CityKMedian(1, 200, 15, 2, 2));
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(KMedian, StopsAtTheGapOnALargerInstance) {
  const Result result = SolveWith("auto", CityKMedian(3, 1500, 200, 8, 12), ToGap(0.005));
  EXPECT_EQ(result.stop_reason, StopReason::kGapReached);
  EXPECT_LE(result.gap(), 0.005);
}

TEST(KMedian, ADiveLeavesLittleOfTheRelaxationFractional) {
  const Instance instance = RaggedKMedian(1, 30, 30, 6);
  Stop stop;
  Team team(2, stop);
  const auto distances = MakeDistances(instance, stop);
  const k_median::ClientIndex index(instance, *distances, team);
  const k_median::Model model(index, {}, team);
  const k_median::SearchResult root = k_median::Minimise(
      model, {.cutoff = [](double best) { return best; }, .most_nodes = 0}, nullptr, 0, team);
  ASSERT_GT(CountFractional(root.root), 100);
  for (const int turn : {0, 1}) {
    k_median::Relaxation dived = root.root;
    Dive(model, WidestLimits(model), root.best.plan, turn, team, dived);
    EXPECT_LT(CountFractional(dived), CountFractional(root.root) / 2) << turn;
  }
}

TEST(KMedian, MovesOnlyWhenItPays) {
  Instance instance{Line({0, 10}),
                    {MakeStep({0}, {0, 1}, {5}), MakeStep({}, {0, 1}), MakeStep({1}, {0, 1}, {3})},
                    DynamicKMedian{1, 2}};
  EXPECT_EQ(SolveWith("auto", instance, ToGap(0)).plan->evaluation.costs.movement, 20);
  instance.problem = DynamicKMedian{1, 4};
  const Costs costs = SolveWith("auto", instance, ToGap(0)).plan->evaluation.costs;
  EXPECT_EQ(costs.movement, 0);
  EXPECT_EQ(costs.service, 30);
}

TEST(KMedian, ExistingFacilitiesFollowTheMobileOnes) {
  const Instance instance{
      Line({0, 10, 20}), {MakeStep({0, 2}, {0, 1, 2})}, DynamicKMedian{1, 0.5, {}, {1}, {0}}};
  const Result result = SolveWith("auto", instance, ToGap(0));
  EXPECT_THAT(result.plan->solution.steps[0].facilities, ElementsAre(2, 0));
  EXPECT_THAT(result.plan->solution.steps[0].assignment, ElementsAre(1, 0));
  EXPECT_EQ(result.plan->objective(), 5);
}

TEST(KMedian, NamesTheClientThatNothingReaches) {
  Instance instance{{Graph{3, {0}, {1}, {1}}, {"Depot", "Mill", "Island"}},
                    {MakeStep({1, 2}, {0})},
                    DynamicKMedian{1}};
  Result result = SolveWith("auto", instance, ToGap(0));
  ASSERT_EQ(result.outcome(), Outcome::kInfeasible);
  EXPECT_THAT(result.infeasibility->message, HasSubstr("\"Island\""));
  EXPECT_EQ(result.infeasibility->client, 1);

  // Each has a site now, but one facility cannot serve both.
  instance.steps = {MakeStep({1, 2}, {0, 2})};
  result = SolveWith("auto", instance, ToGap(0));
  ASSERT_EQ(result.outcome(), Outcome::kInfeasible);
  EXPECT_TRUE(result.infeasibility->client.has_value());
}

TEST(KMedian, IsNoWorseThanItsHintAndWarnsOfABadOne) {
  const Instance instance = CityKMedian(5, 300, 40, 4, 5);
  const Result best = SolveWith("auto", instance, ToGap(0.001));
  SolveSettings settings = ToGap(1);
  EXPECT_GT(SolveWith("auto", instance, settings).plan->objective(), best.plan->objective());
  settings.hint = best.plan->solution;
  EXPECT_LE(SolveWith("auto", instance, settings).plan->objective(), best.plan->objective());

  settings.hint->steps[2].facilities[0] = 40;
  const Result warned = SolveWith("auto", instance, settings);
  EXPECT_NE(warned.plan, nullptr);
  EXPECT_THAT(warned.warnings, ElementsAre(HasSubstr("the hint is not feasible")));
}

}  // namespace
}  // namespace relocus::test
