// `auto` for drifting groups, and what absence means.
#include <gmock/gmock.h>

#include <numeric>

#include "solvers/check/validate.h"
#include "solvers/engines/facility_location/construction.h"
#include "solvers/engines/facility_location/local_search.h"
#include "solvers/engines/facility_location/parts.h"
#include "solvers/engines/facility_location/recentre.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Client 1 is near site 0, away, and back near site 1. Its point while away is far from both.
Instance AwayAndBack() {
  Instance instance{Line({0, 10, 1000}),
                    {MakeStep({0, 0}, {0, 1}), MakeStep({0, 2}, {0, 1}), MakeStep({0, 1}, {0, 1})},
                    DynamicFacilityLocation{{{1}}, 100}};
  instance.steps[1].absent_clients = {1};
  return instance;
}

TEST(Absence, CostsNeitherDistanceNorASwitch) {
  const Result result = SolveWith("auto", AwayAndBack(), ToGap(0));
  EXPECT_EQ(result.plan->objective(), 4);
  EXPECT_THAT(result.plan->solution.steps[1].assignment, ElementsAre(0, kOutlier));
}

TEST(Absence, ThePlanMayUseNeitherAnAbsentClientNorAnAbsentSite) {
  Instance instance = AwayAndBack();
  Stop stop;
  const Solution everyone{{{{0}, {0, 0}}, {{0}, {0, 0}}, {{0}, {0, 0}}}};
  EXPECT_THAT(EvaluatePlan(instance, everyone, stop)->violations.at(0).message,
              HasSubstr("is absent, so its assignment must be -1"));
  instance.steps[2].absent_sites = {0};
  EXPECT_THAT(EvaluatePlan(instance, everyone, stop)->violations.at(0).message,
              HasSubstr("at site 0, which is absent"));
  instance.steps[2].absent_sites = {0, 1};
  EXPECT_EQ(SolveWith("auto", instance, ToGap(0)).infeasibility->step, 2);
}

TEST(Absence, BadListsAreRefusedByField) {
  Instance instance = AwayAndBack();
  instance.steps[1].absent_clients = {1, 1};
  EXPECT_THAT(Validate(instance).ToString(),
              HasSubstr("steps[1].absent_clients[1]: must be above"));
  instance.steps[1].absent_clients = {1};
  instance.steps[2].absent_sites = {2};
  EXPECT_THAT(Validate(instance).ToString(), HasSubstr("steps[2].absent_sites[0]: position 2"));
  instance.problem = DynamicKMedian{1};
  EXPECT_THAT(Validate(instance).ToString(), HasSubstr("steps[1].absent_clients: is not used"));
}

// Each client is near two sites of a ring, so the relaxation opens every site by half.
TEST(Groups, BranchingClosesTheGapOfOddRings) {
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    const int size = seed % 3 == 0 ? 5 : 3;
    std::mt19937_64 random(seed);
    Instance instance;
    for (int t = 0; t < (size == 5 ? 1 : 4); ++t) {
      Step& step =
          instance.steps.emplace_back(MakeStep(std::vector<Point>(size), std::vector<Point>(size)));
      for (int entry = 0; entry < size * size; ++entry) {
        step.distances.push_back((entry % size + size - entry / size) % size < 2 ? random() % 10
                                                                                 : 300);
      }
    }
    const double switching = seed % 7;
    instance.problem = seed % 2 == 0 ? Problem(DynamicSumOfRadii{{{50}}, switching})
                                     : DynamicFacilityLocation{{{50}}, switching, seed % 4 == 1};
    const Result result = SolveWith("auto", instance, ToGap(0));
    EXPECT_EQ(result.outcome(), Outcome::kOptimal);
    EXPECT_EQ(result.plan->objective(), BruteForce(instance));
  }
}

// Towns that are odd rings, on a ring of their own. One more client of little demand stands between
// each and the next.
Instance Towns(int seed, int towns, int steps, double apart) {
  std::mt19937_64 random(seed);
  Instance instance;
  for (int t = 0; t < steps; ++t) {
    Step& step = instance.steps.emplace_back(
        MakeStep(std::vector<Point>(4 * towns), std::vector<Point>(3 * towns)));
    for (int j = 0; j < 4 * towns; ++j) {
      step.demands.push_back(j % 4 < 3 ? 1 : 1e-6 * (seed % 3));
      for (int i = 0; i < 3 * towns; ++i) {
        const double near = i % 3 == j % 4 ? 300 : 5 + random() % 10;
        const bool beside = i / 3 == j / 4 || (j % 4 == 3 && i / 3 == (j / 4 + 1) % towns);
        step.distances.push_back(beside ? near : apart + random() % 10);
      }
    }
  }
  instance.problem = DynamicFacilityLocation{{{50}}, 1.0 * (seed % 7), seed % 4 == 1};
  return instance;
}

// One tree over these would have 2^40 nodes.
TEST(Groups, TownsThatBarelyTouchAreProvenOneByOne) {
  EXPECT_EQ(SolveWith("auto", Towns(1, 40, 1, 10'000), ToGap(0)).outcome(), Outcome::kOptimal);
}

TEST(Groups, TheOptimaOfThePartsAddUpToABound) {
  int split = 0;
  int with_stand_in = 0;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    const bool towns = seed % 4 == 0;
    Instance instance = towns           ? Towns(seed / 4, 2, 1, 44 + seed % 11)
                        : seed % 4 == 1 ? SmallInstance("dynamic_sum_of_radii", seed)
                                        : SmallInstance("dynamic_facility_location", seed);
    instance = PerhapsSparse(std::move(instance), seed / 4);
    const Result result = SolveWith("auto", instance, ToGap(towns || seed % 8 < 4 ? 0 : 0.9));
    if (!result.plan) continue;
    Stop stop;
    Team team(1, stop);
    const auto distances = MakeDistances(instance, stop);
    const facility_location::Model model(instance, *distances, team);
    const auto parts = facility_location::FindParts(
        model, result.plan->solution, seed % 3 * 0.2 * result.plan->objective(), stop);
    if (parts.size() < 2) continue;
    ++split;
    double sum = 0;
    for (const facility_location::Part& part : parts) {
      Instance alone = PartAlone(instance, *distances, part, stop);
      alone.space = instance.space;
      sum += BruteForce(alone);
    }
    // Two towns are too many for brute force, but no bound may pass a plan.
    const double optimum = towns ? result.plan->objective() : BruteForce(instance);
    EXPECT_LE(sum, optimum * (1 + 1e-12));
    EXPECT_LE(result.lower_bound, optimum * (1 + 1e-12));
    const auto closed = [](const facility_location::Part& part) { return part.exits.empty(); };
    if (std::ranges::all_of(parts, closed)) {
      EXPECT_NEAR(sum, optimum, 1e-9 * optimum);
    }
    with_stand_in += std::ranges::all_of(parts, closed) ? 0 : 1;
  }
  EXPECT_GT(split, 10);
  EXPECT_GT(with_stand_in, 5);
}

TEST(Groups, RecentringKeepsAGroupAndGivesItItsBestSites) {
  // The group drifts from site 0 to site 2. Two switches cost less than staying anywhere.
  Instance instance{
      Line({0, 10, 20, 1, 19}),
      {MakeStep({0, 3}, {0, 1, 2}), MakeStep({0, 3}, {0, 1, 2}), MakeStep({2, 4}, {0, 1, 2})},
      DynamicFacilityLocation{{{5}}, 3}};
  Stop stop;
  Team team(1, stop);
  const auto distances = MakeDistances(instance, stop);
  const facility_location::Model model(instance, *distances, team);
  const StepSolution middle{{1}, {0, 0}};
  facility_location::Plan plan(model, model.FromSolution({{middle, middle, middle}}));
  std::mt19937_64 random;
  Recentre(plan, random, stop);
  EXPECT_EQ(Price(instance, model.ToSolution(plan.at())).costs.total(), 3 * 5 + 3 * 1 + 2 * 3);
}

TEST(Groups, NodesWithNothingLeftToDecideAreClosed) {
  for (const auto& [problem, seed] : {std::pair("dynamic_sum_of_radii", 1499),
                                      {"dynamic_facility_location", 12848},
                                      {"dynamic_facility_location", 31850}}) {
    const Instance instance = SmallInstance(problem, seed);
    const Result result = SolveWith("auto", instance, ToGap(0));
    EXPECT_EQ(result.outcome(), Outcome::kOptimal) << seed;
    EXPECT_NEAR(result.plan->objective(), BruteForce(instance), 1e-6) << seed;
  }
}

// Too large for brute force, but no run may prove more than another's plan costs.
TEST(Groups, RunsWithDifferentSeedsAgreeOnTheOptimum) {
  for (int seed = 0; seed < Seeds(18); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = Herds(seed, 22, 5, /*absences=*/seed % 2 == 0);
    instance.problem = DynamicFacilityLocation{{{seed % 3 == 1 ? 25.0 : 6.0}}, 1.5, seed % 3 == 1};
    if (seed % 3 == 2) instance.problem = DynamicSumOfRadii{{{0.8}}, 0.2};
    SolveSettings settings = ToGap(0);
    const Result first = SolveWith("auto", instance, settings);
    settings.seed = 1;
    const Result second = SolveWith("auto", instance, settings);
    EXPECT_EQ(first.outcome(), Outcome::kOptimal);
    EXPECT_LE(first.lower_bound, second.plan->objective());
    EXPECT_LE(second.lower_bound, first.plan->objective());
  }
}

// A long horizon is cut at seams, where the clients change blocks. Padding it with empty steps
// moves the seams, and must move nothing else.
TEST(Groups, SeamsChangeNeitherTheOptimumNorItsProof) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = Herds(seed, 19, 6, /*absences=*/seed % 2 == 0);
    instance.problem = DynamicFacilityLocation{{{seed % 3 == 1 ? 25.0 : 6.0}}, 1.5, seed % 3 == 1};
    if (seed % 3 == 2) instance.problem = DynamicSumOfRadii{{{0.8}}, 0.2};
    const Result whole = SolveWith("auto", instance, ToGap(0));

    Step empty = instance.steps[0];
    empty.absent_clients.resize(empty.clients.size());
    std::iota(empty.absent_clients.begin(), empty.absent_clients.end(), 0);
    instance.steps.insert(instance.steps.begin(), 3 + seed % 5, empty);
    instance.steps.resize(16, empty);
    const Result cut = SolveWith("auto", instance, ToGap(0));
    EXPECT_EQ(cut.outcome(), Outcome::kOptimal);
    EXPECT_LE(cut.lower_bound, whole.plan->objective());
    EXPECT_LE(whole.lower_bound, cut.plan->objective());
  }
}

TEST(Groups, VisitsAreLinkedAcrossSeams) {
  Instance instance = Herds(1, 30, 24, /*absences=*/true);
  instance.problem = DynamicFacilityLocation{{{6}}, 1.5};
  Stop stop;
  Team team(1, stop);
  const auto distances = MakeDistances(instance, stop);
  const facility_location::Model model(instance, *distances, team);
  int changed_lane = 0;
  for (int v = 0; v < model.visit_count(); ++v) {
    const int client = model.client(v);
    const int t = model.step_of(v);
    const int after = model.After(v);
    ASSERT_EQ(after != kNone,
              client != kNone && t < 23 && instance.steps[t + 1].has_client(client));
    if (after == kNone) continue;
    EXPECT_EQ(model.client(after), client);
    EXPECT_EQ(model.step_of(after), t + 1);
    EXPECT_EQ(model.Before(after), v);
    if (after % facility_location::kLanes != v % facility_location::kLanes) ++changed_lane;
  }
  EXPECT_GT(changed_lane, 0);
}

TEST(Groups, TheSearchNeverRaisesTheCostAndCountsItAsTheEvaluatorDoes) {
  for (const char* problem : {"dynamic_facility_location", "dynamic_sum_of_radii"}) {
    const Instance instance = CityInstance(problem, 400, 40, 5);
    Stop stop;
    Team team(1, stop);
    const auto distances = MakeDistances(instance, stop);
    const facility_location::Model model(instance, *distances, team);
    facility_location::Router router(model);
    std::mt19937_64 random(1);
    facility_location::Plan plan = FirstPlan(router, model, random, stop);
    facility_location::LocalSearch search(model, router, random, stop);
    const double first = plan.Cost();
    for (int batch = 0; batch < 50; ++batch) {
      const double before = plan.Cost();
      search.Improve(plan, nullptr, 20'000);
      ASSERT_LE(plan.Cost(), before * (1 + 1e-12));
      const double cost = EvaluatePlan(instance, model.ToSolution(plan.at()), stop)->costs.total();
      ASSERT_NEAR(plan.Cost() * model.unit(), cost, 1e-6 * cost);
    }
    EXPECT_LT(plan.Cost(), 0.95 * first);
  }
}

}  // namespace
}  // namespace relocus::test
