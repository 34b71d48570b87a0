// Distances that have a direction: one-way graphs, and service that runs from the site.
#include <gmock/gmock.h>

#include "solvers/engines/k_median/k_median.h"
#include "solvers/registry.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/request_json.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

// 0 -> 1 -> 2 -> 3 -> 0, of lengths 1, 2, 3 and 4.
Space Ring(bool facilities_travel) {
  return {.kind = Graph{4, {0, 1, 2, 3}, {1, 2, 3, 0}, {1, 2, 3, 4}, /*directed=*/true},
          .facilities_travel = facilities_travel};
}

// 0 -> 1 -> 2, of lengths 1 and 2, and no way back.
Space Slope(bool facilities_travel) {
  return {.kind = Graph{3, {0, 1}, {1, 2}, {1, 2}, /*directed=*/true},
          .facilities_travel = facilities_travel};
}

// Also holds the brute force to the cases worked by hand.
double Optimum(const Instance& instance) {
  const Result result = SolveWith("auto", instance, ToGap(0));
  const double cost = result.plan ? result.plan->objective() : kInfinity;
  EXPECT_EQ(result.outcome(), result.plan ? Outcome::kOptimal : Outcome::kInfeasible);
  EXPECT_EQ(BruteForce(instance), cost);
  return cost;
}

// The clients at 1 and 2 are 9 and 7 from the site at 0, which is 1 and 3 from them.
TEST(OneWay, EveryProblemMeasuresServiceInTheDirectionAsked) {
  struct Case {
    Problem problem;
    double to_site;
    double from_site;
  };
  for (const auto& [problem, to_site, from_site] : {
           Case{DynamicKMedian{1}, 16, 4},
           Case{DynamicKMedian{.k = 1, .rank_weights = {{2, 1}}}, 25, 7},
           Case{DynamicKMedian{.k = 1, .capacities = Capacities{{2}}}, 16, 4},
           Case{MobileFacilityLocation{{3}}, 20, 8},
           Case{DynamicKSupplier{1}, 9, 3},
           Case{DynamicFacilityLocation{{{10}}}, 26, 14},
           Case{DynamicSumOfRadii{{{10}}}, 19, 13},
           Case{MinLoad{1}, 16, 4},
           Case{LowerBoundedKSupplier{{1, {1}, 1}}, 7, 1},
           Case{LowerBoundedSumOfRadii{{1, {2}}}, 9, 3},
           Case{DynamicCoverage{1, 7}, 1, 0},
           Case{FewestSites{7}, kInfinity, 1},
       }) {
    SCOPED_TRACE(problem.index());
    for (const bool travel : {false, true}) {
      const Instance instance{Ring(travel), {MakeStep({1, 2}, {0})}, problem};
      EXPECT_EQ(Optimum(instance), travel ? from_site : to_site);
      EXPECT_EQ(Optimum(AsMatrix(instance)), travel ? from_site : to_site);
    }
  }
}

TEST(OneWay, MovesRunFromTheOldSiteToTheNewWhoeverTravels) {
  for (const bool travel : {false, true}) {
    const Step first = MakeStep({0}, {0});
    const Step second = MakeStep({1}, {1});
    EXPECT_EQ(Optimum({Ring(travel), {first, second}, DynamicKMedian{1, 1}}), 1);
    EXPECT_EQ(Optimum({Ring(travel), {second, first}, DynamicKMedian{1, 1}}), 9);
    EXPECT_EQ(Optimum({Ring(travel), {first, second}, DynamicKSupplier{1, 8}}), 0);
    EXPECT_EQ(Optimum({Ring(travel), {second, first}, DynamicKSupplier{1, 8}}), kInfinity);
    const DynamicKMedian daily{.k = 1, .movement_weight = 1, .cyclic = true};
    EXPECT_EQ(Optimum({Ring(travel), {first, second}, daily}), 10);
    EXPECT_EQ(Optimum({Slope(travel), {first, second}, daily}), kInfinity);
  }
}

TEST(OneWay, FacilitiesTravelChangesNeitherAStepsTableNorASymmetricSpace) {
  Step step = MakeStep({1, 2}, {0, 3});
  EXPECT_EQ(Optimum({{Line({0, 1, 2, 7}).kind, {}, true}, {step}, DynamicKMedian{1}}), 3);
  EXPECT_EQ(Optimum({Ring(true), {WithWays(step, {0, 1}, {1, 1}, {5, 6})}, DynamicKMedian{1}}), 11);
  step.distances = {10, 50, 20, 60};
  EXPECT_EQ(Optimum({Ring(true), {step}, DynamicKMedian{1}}), 30);
}

TEST(OneWay, AMissingWayIsNamedInItsDirection) {
  for (const Problem& problem :
       {Problem(DynamicKMedian{1}), Problem(DynamicKMedian{.k = 1, .capacities = Capacities{{2}}}),
        Problem(DynamicKSupplier{1}), Problem(DynamicFacilityLocation{}), Problem(MinLoad{1}),
        Problem(LowerBoundedSumOfRadii{{1}})}) {
    SCOPED_TRACE(problem.index());
    EXPECT_THAT(WhyInfeasible({Slope(false), {MakeStep({0, 2}, {1})}, problem}),
                StartsWith("client 1 (point 2) of step 0 has no way to a"));
    EXPECT_THAT(WhyInfeasible({Slope(true), {MakeStep({0, 2}, {1})}, problem}),
                StartsWith("client 0 (point 0) of step 0 has no way from a"));
  }
  const Evaluation priced =
      Price({Slope(true), {MakeStep({0, 2}, {1})}, DynamicKMedian{1}}, {{{{0}, {0, 0}}}});
  ASSERT_EQ(priced.violations.size(), 1);
  EXPECT_THAT(priced.violations[0].message, EndsWith("0 has no way from facility 0"));
}

TEST(OneWay, AWarningNamesTheFieldThatVoidsAFactor) {
  const auto warnings = [](const Space& space, std::vector<double> table = {}) {
    Instance instance{space, {MakeStep({1, 2}, {0})}, DynamicKSupplier{1}};
    instance.steps[0].distances = std::move(table);
    return SolveWith("cluster-flow", instance, ToGap(0)).warnings;
  };
  EXPECT_THAT(
      warnings(Ring(false)),
      ElementsAre(
          "instance.space.graph.directed: one-way distances need not be a metric, so the published "
          "factor of cluster-flow does not apply; the lower bound and the gap still hold"));
  EXPECT_THAT(warnings({Matrix{3, std::vector<double>(9)}}),
              ElementsAre(StartsWith("instance.space.matrix: ")));
  EXPECT_THAT(
      warnings({Vectors{.dimension = 1, .coordinates = {0, 1, 2}, .rounding = Rounding::kDown}}),
      ElementsAre(StartsWith("instance.space.vectors.rounding: ")));
  EXPECT_THAT(warnings(Line({0, 1, 2}), {1, 2}),
              ElementsAre(StartsWith("instance.steps[0].distances: ")));
  Space both_ways = Ring(true);
  std::get<Graph>(both_ways.kind).directed = false;
  EXPECT_THAT(warnings(both_ways), IsEmpty());
}

TEST(OneWay, ARefusalNamesTheField) {
  const auto refusal = [](const std::string& solver, const Instance& instance) {
    const absl::Status status = Registry::BuiltIn().Route(instance, solver).status();
    EXPECT_TRUE(absl::IsUnimplemented(status));
    return std::string(status.message());
  };
  const Step step = MakeStep({0}, {1});
  const Space star = {Graph{2, {0, 1}, {1, 0}, {1, 5}, /*directed=*/true}};
  EXPECT_THAT(refusal("star-dp", {star, {step}, MinLoad{1}}),
              StartsWith("instance.space.graph.directed: "));
  EXPECT_THAT(refusal("line-ptas", {star, {step}, MinLoad{1}}), StartsWith("instance.space: "));
  EXPECT_THAT(refusal("cluster-flow", {Slope(false), {step}, DynamicKSupplier{1}}),
              StartsWith("instance.space.graph: "));
}

// With hundreds of clients, sites may be ruled out by the triangle inequality and never measured.
TEST(OneWay, PruningByDistanceLosesNothing) {
  for (int seed = 0; seed < Seeds(8); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = OnOneWayStreets(
        seed % 4 < 2 ? CityKMedian(seed, 260, 70, 1, 2) : CityKMedian(seed, 200, 20, 3, 2), seed);
    instance.space.facilities_travel = seed % 2 == 1;
    if (seed % 8 >= 4) instance.problem = DynamicCoverage{2, 40, 0.1};
    const double optimum = BruteForce(instance);
    const Result result = SolveWith("auto", instance, ToGap(0));
    ASSERT_EQ(result.outcome(), Outcome::kOptimal);
    EXPECT_NEAR(result.plan->objective(), optimum, 1e-6 * optimum);
    EXPECT_LE(result.lower_bound, optimum * (1 + 1e-9));
  }
}

TEST(OneWay, ALargeInstanceGetsAQuickPlan) {
  constexpr Point kPoints = 500;
  Graph ring{.size = kPoints, .directed = true};
  for (Point point = 0; point < kPoints; ++point) ring.AddEdge(point, (point + 1) % kPoints, 1);
  // Enough pairs for a quick plan to pay, whether or not a proper one would prune.
  const Instance instance{{ring},
                          std::vector(500, MakeStep(ring.tails, ring.tails)),
                          DynamicKMedian{.k = 2, .cyclic = true, .max_move = 3}};
  Stop stop;
  const std::optional<Solution> plan =
      k_median::QuickPlan(instance, *MakeDistances(instance, stop), stop);
  ASSERT_TRUE(plan.has_value());
  EXPECT_TRUE(Price(instance, *plan).feasible());
}

TEST(OneWay, AFailingInstanceIsPrintedWithItsDirections) {
  EXPECT_THAT(RequestJson({Slope(true), {MakeStep({2}, {0})}, DynamicKMedian{1}}),
              HasSubstr(R"("lengths":[1,2],"directed":true},"facilities_travel":true},"steps")"));
}

}  // namespace
}  // namespace relocus::test
