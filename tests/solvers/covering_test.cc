#include <gmock/gmock.h>

#include <random>

#include "solvers/base/uniform.h"
#include "tests/support/bounds.h"

namespace relocus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::UnorderedElementsAre;

// Solves it to the end, and holds every bound and the cost against brute force. False without a
// plan.
bool ExpectOptimal(const Instance& instance, uint64_t seed) {
  const double optimum = BruteForce(instance);
  SolveSettings settings = ToGap(0);
  settings.seed = seed;
  settings.on_progress = [&](const Result& now) {
    EXPECT_LE(now.lower_bound, optimum * (1 + 1e-9));
  };
  const Result result = SolveWith("auto", instance, settings);
  EXPECT_EQ(result.outcome(), optimum < kInfinity ? Outcome::kOptimal : Outcome::kInfeasible);
  EXPECT_LE(result.lower_bound, optimum * (1 + 1e-9));
  if (!result.plan) return false;
  EXPECT_NEAR(result.plan->objective(), optimum, 2e-6 * optimum);
  return true;
}

// Each site reaches each client by chance, so the relaxation is far from whole.
Instance Ragged(uint64_t seed, int sites, int clients, int steps, Problem problem) {
  std::mt19937_64 random(seed);
  Instance instance = RaggedKMedian(seed, sites, steps, 1);
  for (Step& step : instance.steps) {
    step.clients.assign(clients, 0);
    step.distances.resize(clients * sites);
    for (double& distance : step.distances) distance = Uniform(random);
    for (int j = 0; j < clients; ++j) {
      step.distances[j * sites + random() % sites] = 0;
      step.demands.push_back(seed % 2 == 0 ? 1 + random() % 3 : Uniform(random));
    }
  }
  instance.problem = std::move(problem);
  return instance;
}

std::vector<uint32_t> Sites(const Instance& instance, int step = 0) {
  return SolveWith("auto", instance, ToGap(0)).plan->solution.steps[step].facilities;
}

// Eleven points one apart, all of them clients and sites.
Instance Street(Problem problem, int steps = 1) {
  const std::vector<Point> all = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
  return {Line({all.begin(), all.end()}), std::vector(steps, MakeStep(all, all)),
          std::move(problem)};
}

TEST(Coverage, IsOptimalUnderFleetRules) {
  int solved = 0;
  for (int seed = 0; seed < Seeds(1500); ++seed) {
    SCOPED_TRACE(seed);
    solved +=
        ExpectOptimal(WithFleetRules(SmallInstance("dynamic_coverage", seed), seed), seed) ? 1 : 0;
  }
  EXPECT_GT(solved, 1000);
  EXPECT_LT(solved, Seeds(1500) - 50);
}

TEST(Coverage, IsOptimalWhereItMustBranch) {
  for (int seed = 0; seed < Seeds(120); ++seed) {
    SCOPED_TRACE(seed);
    const int steps = 1 + seed % 3;
    DynamicCoverage problem{steps == 1 ? 4U : 3U, 0.25, seed % 5 * 0.5, {seed % 4 < 2 ? 0 : 0.2}};
    problem.cyclic = steps > 1 && seed % 7 < 3;
    EXPECT_TRUE(ExpectOptimal(Ragged(seed, steps == 1 ? 14 : 6, 60, steps, problem), seed));
  }
}

TEST(Coverage, BusyFacilitiesShareTheSiteOfMostDemand) {
  Instance instance{Line({0, 10}), {MakeStep({0, 1}, {0, 1}, {10, 1})}, DynamicCoverage{2, 1}};
  EXPECT_THAT(Sites(instance), UnorderedElementsAre(0, 1));
  // A second saves 2.5 at the first site, and 0.5 at the other.
  instance.problem = DynamicCoverage{2, 1, 0, {0.5}};
  EXPECT_THAT(Sites(instance), ElementsAre(0, 0));
}

TEST(Coverage, OfEqualPlansItGivesOneWithLittleTravel) {
  EXPECT_THAT(Sites(Street(DynamicCoverage{1, 100})), ElementsAre(5));
  // Three facilities leave 2 + 4 + 4 at best. Two would reach everybody.
  const Result result = SolveWith("auto", Street(DynamicCoverage{3, 4}), ToGap(0));
  double travel = 0;
  for (const FacilitySummary& facility : result.plan->evaluation.steps[0].facilities)
    travel += facility.load;
  EXPECT_EQ(result.plan->objective(), 0);
  EXPECT_LE(travel, 11);
}

TEST(Coverage, FreeMovesAreNotMadeForNothing) {
  Instance instance = Street(DynamicCoverage{1, 8}, 3);
  instance.steps[1] = MakeStep({10}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
  instance.steps[2].site_list = instance.steps[1].site_list = instance.steps[0].site_list;
  for (const int step : {0, 1, 2}) EXPECT_THAT(Sites(instance, step), ElementsAre(5));
}

TEST(Coverage, SaysWhichFacilityHasNoLegalMove) {
  const Instance instance{
      Line({0, 10}),
      {MakeStep({0}, {0})},
      DynamicCoverage{.k = 1, .radius = 1, .max_move = 5, .initial_points = {1}}};
  EXPECT_THAT(WhyInfeasible(instance), HasSubstr("facility 0 has no way from point 1"));
}

TEST(Coverage, AnAbsoluteGapHoldsOverStepsThatAreSearchedApart) {
  for (int seed = 0; seed < Seeds(20); ++seed) {
    const Instance instance = Ragged(seed, 7, 60, 5, DynamicCoverage{2, 0.3});
    SolveSettings settings = ToGap(0);
    settings.absolute_gap = seed;
    const Result result = SolveWith("auto", instance, settings);
    EXPECT_LE(result.plan->objective() - result.lower_bound, seed + 1e-3);
    EXPECT_LE(result.lower_bound, BruteForce(instance) * (1 + 1e-9));
  }
}

TEST(FewestSites, IsOptimalWhereItMustBranch) {
  for (int seed = 0; seed < Seeds(150); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    FewestSites problem{0.3};
    for (int site = 0; site < 14 && seed % 3 > 0; ++site)
      problem.opening_costs.push_back(seed % 3 == 1 ? 30 + 10 * (random() % 3)
                                                    : 1 + Uniform(random));
    if (seed % 5 < 2) problem.share = 0.93;
    EXPECT_TRUE(ExpectOptimal(Ragged(seed, 14, 70, 1, problem), seed));
  }
}

TEST(FewestSites, AShareThatIsMetExactlyIsEnough) {
  // 0.3 * 10 is a little above 3 in doubles, and 0.1 + 0.1 + 0.1 above 0.3.
  for (const double demand : {1.0, 0.1, 0.7}) {
    Instance instance = Street(FewestSites{1, {}, 0.3});
    instance.steps[0].demands.assign(11, demand);
    instance.steps[0].demands[10] = 0;
    EXPECT_EQ(Sites(instance).size(), 1);
  }
}

TEST(FewestSites, ATinyShareBesideAHugeDemandIsStillReached) {
  // In doubles, the first two demands add up to 1e15 + 0.125. The share asks for 0.11.
  const Instance instance{Line({0, 10, 20}),
                          {MakeStep({0, 1, 2}, {0, 1, 2}, {1e15, 0.1, 0})},
                          FewestSites{1, {5, 0, 1}, 1.1e-16}};
  EXPECT_THAT(Sites(instance), ElementsAre(0));
}

TEST(FewestSites, OpensRequiredSitesAndNoOtherThatIsIdle) {
  EXPECT_THAT(Sites(Street(FewestSites{100, {0}, {}, {9}})), ElementsAre(9));
  EXPECT_THAT(Sites(Street(FewestSites{100, {}, 0})), ElementsAre());
  EXPECT_THAT(Sites(Street(FewestSites{100})), ElementsAre(5));
}

TEST(FewestSites, SaysWhoIsOutOfReachAndHowFarTheNearestSiteIs) {
  Instance instance{Line({0, 1, 7, 9}), {MakeStep({0, 1, 2, 3}, {0, 1})}, FewestSites{2}};
  const Violation why = SolveWith("auto", instance, ToGap(0)).infeasibility.value();
  EXPECT_THAT(why.clients, ElementsAre(2, 3));
  EXPECT_THAT(why.message, HasSubstr("no site reaches clients 2 (point 2) and 3 (point 3)"));
  EXPECT_THAT(why.message, HasSubstr("their nearest are 6 away (point 1), 8 away (point 1)"));
  instance.problem = FewestSites{2, {}, 0.75};
  EXPECT_THAT(WhyInfeasible(instance),
              HasSubstr("asks for a demand of 3, and all sites together reach 2"));
}

TEST(Covering, ManyChunksOfClientsAreCountedAsTheEvaluatorCountsThem) {
  // A wrong count would make a bound contradict a plan, or leave a gap.
  for (const Problem& problem :
       {Problem(DynamicCoverage{4, 14}), Problem(DynamicCoverage{4, 14, 0, {0.3}}),
        Problem(FewestSites{20, {}, 0.7})}) {
    Instance instance = CityKMedian(3, 6000, 12, 1, 1);
    instance.problem = problem;
    const Result result = SolveWith("auto", instance, ToGap(0));
    EXPECT_EQ(result.outcome(), Outcome::kOptimal);
    EXPECT_GT(result.plan->objective(), 0);
  }
}

}  // namespace

}  // namespace relocus::test
