// Capacities, on cases that are small enough to check in the head.
#include <gmock/gmock.h>

#include <cmath>

#include "solvers/check/validate.h"
#include "solvers/model/problem.h"
#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_capacities.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

Step Sized(Step step, std::vector<double> sizes) {
  step.sizes = std::move(sizes);
  return step;
}

// Clients at 0, 4 and 10, with demands of 5, 3 and 1 and sizes twice that. The sites are the ends.
Instance Street(Problem problem) {
  return {Line({0, 4, 10}),
          {Sized(MakeStep({0, 1, 2}, {0, 2}, {5, 3, 1}), {10, 6, 2})},
          std::move(problem)};
}

Instance Depots(Capacities capacities, std::optional<double> unserved_cost = {}) {
  return Street(
      DynamicKMedian{.k = 2, .unserved_cost = unserved_cost, .capacities = std::move(capacities)});
}

std::vector<std::string> Complaints(const Instance& instance, const StepSolution& plan) {
  std::vector<std::string> messages;
  for (const Violation& violation : Price(instance, {{plan}}).violations)
    messages.push_back(violation.message);
  return messages;
}

const StepSolution kNearest = {{0, 1}, {0, 0, 1}};  // They hold 16 and 2.

// The middle client has these shares.
StepSolution Sharing(double left, double right) {
  return {{0, 1}, {}, {{0, 0, 5}, {1, 0, left}, {1, 1, right}, {2, 1, 1}}};
}

TEST(EvaluateCapacities, SizesFillAFacilityAndDemandsPay) {
  Instance instance = Depots({{16}});
  const Evaluation priced = Price(instance, {{kNearest}});
  EXPECT_TRUE(priced.feasible());
  EXPECT_EQ(priced.costs.total(), 12);
  EXPECT_EQ(priced.steps[0].facilities[0].demand, 8);
  EXPECT_EQ(priced.steps[0].facilities[0].size, 16);
  instance.steps[0].sizes.clear();
  EXPECT_EQ(Price(instance, {{kNearest}}).steps[0].facilities[0].size, 8);
}

TEST(EvaluateCapacities, NamesEachBreachWithItsNumbers) {
  EXPECT_THAT(Complaints(Depots({{15.5}, {3}}), kNearest),
              ElementsAre("facility 0 in step 0 holds 16 at point 0, but its capacity is 15.5",
                          "facility 1 in step 0 holds 2 at point 2, but its minimum is 3"));
  const Violation why = Price(Depots({{}, {3}}), {{kNearest}}).violations.at(0);
  EXPECT_EQ(why.step, 0);
  EXPECT_EQ(why.facility, 1);
}

TEST(EvaluateCapacities, ALimitBelongsToTheSiteAndNotToTheFacility) {
  const Instance instance = Depots({{16, 2}, {16, 2}});
  EXPECT_THAT(Complaints(instance, {{1, 0}, {1, 1, 0}}), IsEmpty());
  EXPECT_THAT(Complaints(instance, {{1, 0}, {0, 0, 1}}),
              ElementsAre(HasSubstr("capacity is 2"), HasSubstr("minimum is 16")));
}

TEST(EvaluateCapacities, ALimitGivesWayByOnePartInABillion) {
  EXPECT_THAT(Complaints(Depots({{16 * (1 - 0.9e-9)}, {2 * (1 + 0.9e-9)}}), kNearest), IsEmpty());
  EXPECT_THAT(Complaints(Depots({{16 * (1 - 1.1e-9)}, {2 * (1 + 1.1e-9)}}), kNearest),
              ElementsAre(HasSubstr("is 15.999999982"), HasSubstr("is 2.0000000022")));
}

TEST(EvaluateCapacities, OnlyWorkingFacilitiesHaveLimitsAndASiteToThemselves) {
  EXPECT_THAT(Complaints(Depots({}), {{0, 0}, {0, 0, 1}}),
              ElementsAre(HasSubstr("a site holds one")));
  const Capacities limits{{18}, {1}};
  EXPECT_THAT(Complaints(Street(DynamicKMedian{.k = 2, .on_duty = {1}, .capacities = limits}),
                         {{0, 0}, {0, 0, 0}, {}, {1}}),
              IsEmpty());
  const Instance existing =
      Street(DynamicKMedian{.k = 1, .existing_points = {2}, .capacities = limits});
  EXPECT_THAT(Complaints(existing, {{0, 1}, {0, 0, 0}}), ElementsAre(HasSubstr("minimum is 1")));
  EXPECT_THAT(Complaints(existing, {{1, 1}, {0, 0, 1}}),
              ElementsAre(HasSubstr("a site holds one")));
}

TEST(EvaluateCapacities, ASizeIsDividedAsItsDemandIs) {
  const Instance instance = Depots({{13}, {}, true});
  const Evaluation priced = Price(instance, {{Sharing(1.5, 1.5)}});
  EXPECT_TRUE(priced.feasible());
  EXPECT_EQ(priced.costs.total(), 1.5 * 4 + 1.5 * 6);
  EXPECT_EQ(priced.steps[0].facilities[0].size, 13);
  EXPECT_EQ(priced.steps[0].facilities[1].size, 5);
  EXPECT_THAT(Complaints(instance, Sharing(2.25, 0.75)), ElementsAre(HasSubstr("holds 14.5")));
}

TEST(EvaluateCapacities, SharesMustMakeUpTheDemand) {
  const Instance instance = Depots({.split_demand = true});
  EXPECT_THAT(Complaints(instance, Sharing(1, 1.5)),
              ElementsAre(HasSubstr("shares of 2.5 for a demand of 3")));
  EXPECT_THAT(Complaints(instance, Sharing(2, 1.5)), ElementsAre(HasSubstr("shares of 3.5")));
  for (const double bad : {-1.0, std::nan(""), kInfinity})
    EXPECT_THAT(Complaints(instance, Sharing(4, bad)), ElementsAre(HasSubstr("not an amount")));
  EXPECT_THAT(Complaints(instance, kNearest), ElementsAre(HasSubstr("takes shares")));
  EXPECT_THAT(Complaints(Depots({}), Sharing(3, 0)), ElementsAre(HasSubstr("only split_demand")));
  // What is missing within the tolerance is paid for all the same.
  const Evaluation nearly = Price(instance, {{Sharing(3 - 2e-6, 0)}});
  EXPECT_TRUE(nearly.feasible());
  EXPECT_DOUBLE_EQ(nearly.costs.total(), 12);
}

TEST(EvaluateCapacities, WhatIsUnservedPaysByDemandAndTakesNoRoom) {
  const Evaluation whole = Price(Depots({{10}}, 7), {{{{0, 1}, {0, -1, 1}}}});
  EXPECT_TRUE(whole.feasible());
  EXPECT_EQ(whole.costs.unserved, 21);
  const Evaluation split = Price(Depots({{13}, {}, true}, 7), {{Sharing(1.5, 0)}});
  EXPECT_TRUE(split.feasible());
  EXPECT_EQ(split.costs.service, 6);
  EXPECT_EQ(split.costs.unserved, 10.5);
}

TEST(EvaluateCapacities, NoShareGoesOffDutyOrToAnAbsentClient) {
  const Capacities split{.split_demand = true};
  StepSolution plan = Sharing(3, 0);
  plan.off_duty = {1};
  EXPECT_THAT(Complaints(Street(DynamicKMedian{.k = 2, .on_duty = {1}, .capacities = split}), plan),
              ElementsAre(AllOf(StartsWith("client 2"), HasSubstr("off duty"))));
  Instance instance = Street(DynamicFacilityLocation{.capacities = split});
  instance.steps[0].absent_clients = {1};
  EXPECT_THAT(Complaints(instance, Sharing(0, 0)), IsEmpty());
  EXPECT_THAT(Complaints(instance, Sharing(3, 0)), ElementsAre(HasSubstr("is absent")));
}

TEST(EvaluateCapacities, OnlyAnOpenWarehouseHasAMinimum) {
  const Instance instance =
      Street(DynamicFacilityLocation{.opening_costs = {{100}}, .capacities = Capacities{{}, {3}}});
  const Evaluation one = Price(instance, {{{{0}, {0, 0, 0}}}});
  EXPECT_TRUE(one.feasible());
  EXPECT_EQ(one.costs.total(), 100 + 12 + 10);
  EXPECT_THAT(Complaints(instance, {{0, 1}, {0, 0, 0}}), ElementsAre(HasSubstr("holds 0")));
}

std::string Error(const Instance& instance) { return std::string(Validate(instance).message()); }

TEST(ValidateCapacities, NamesTheFieldOfABadLimit) {
  const std::string path = "instance.dynamic_k_median.capacities";
  EXPECT_EQ(Error(Depots({{kInfinity, 0}, {0, 7}})), "");
  for (const double bad : {-1.0, std::nan(""), 1e16, 1e-90}) {
    EXPECT_THAT(Error(Depots({{1, bad}})), StartsWith(path + ".most[1]:"));
    EXPECT_THAT(Error(Depots({{}, {bad}})), StartsWith(path + ".least[0]:"));
  }
  EXPECT_THAT(Error(Depots({{}, {kInfinity}})), StartsWith(path + ".least[0]:"));
  EXPECT_THAT(Error(Depots({{1, 2, 3}})), StartsWith(path + ".most:"));
  EXPECT_THAT(Error(Depots({{}, {1, 2, 3}})), StartsWith(path + ".least:"));
  Instance uneven = Depots({{1, 2}});
  uneven.steps.push_back(MakeStep({0}, {0, 1, 2}));
  EXPECT_THAT(Error(uneven), AllOf(StartsWith(path + ".most:"), HasSubstr("step 1")));
}

TEST(ValidateCapacities, NamesTheFieldOfABadSizeOrDemand) {
  EXPECT_THAT(Error(Street(DynamicKMedian{2})), StartsWith("instance.steps[0].sizes:"));
  Instance instance = Depots({});
  Step& step = instance.steps[0];
  step.sizes = {1, 2};
  EXPECT_THAT(Error(instance), StartsWith("instance.steps[0].sizes:"));
  for (const double bad : {-1.0, std::nan(""), kInfinity}) {
    step.sizes = {0, 1, bad};
    EXPECT_THAT(Error(instance), StartsWith("instance.steps[0].sizes[2]:"));
  }
  step.sizes = step.demands = {1, 0, 1};
  EXPECT_EQ(Error(instance), "");
  CapacitiesIn(instance)->split_demand = true;
  for (const double bad : {0.0, 1e-320}) {
    step.demands[1] = bad;
    EXPECT_THAT(Error(instance), StartsWith("instance.steps[0].demands[1]:"));
  }
}

TEST(ValidateCapacities, RefusesWhatTheyCannotBeCombinedWith) {
  const std::string path = "instance.dynamic_k_median.";
  const Capacities own{{1, 2}};
  EXPECT_THAT(Error(Street(DynamicKMedian{.k = 1, .rank_weights = {{1}}, .capacities = own})),
              StartsWith(path + "capacities:"));
  EXPECT_THAT(Error(Street(DynamicKMedian{.k = 1, .existing_points = {0, 0}, .capacities = own})),
              StartsWith(path + "existing_points[1]:"));
  Instance twice{Line({0}),
                 {MakeStep({0}, {0, 0})},
                 DynamicKMedian{.k = 1, .existing_points = {0}, .capacities = own}};
  EXPECT_THAT(Error(twice), StartsWith(path + "existing_points[0]:"));
  CapacitiesIn(twice)->most = {1};
  EXPECT_EQ(Error(twice), "");
  Instance longer = Street(DynamicFacilityLocation{.capacities = own});
  longer.steps.push_back(longer.steps[0]);
  EXPECT_THAT(Error(longer), StartsWith("instance.dynamic_facility_location.capacities:"));
}

TEST(Capacities, ASolverThatLacksThemRefusesByName) {
  const Registry registry = Registry::BuiltIn();
  int refusals = 0;
  for (const Instance& instance :
       {Depots({{16}}), Street(DynamicFacilityLocation{.capacities = Capacities{{16}}})}) {
    for (const auto& solver : registry.solvers()) {
      const SolverInfo info = solver->info();
      if (info.problem != ProblemName(instance.problem) || info.name == "auto") continue;
      const absl::Status status = registry.Route(instance, info.name).status();
      EXPECT_TRUE(absl::IsUnimplemented(status));
      EXPECT_THAT(
          std::string(status.message()),
          AllOf(StartsWith("instance." + info.problem + ".capacities: the solver \"" + info.name),
                HasSubstr("the solver \"auto\" takes this instance")));
      ++refusals;
    }
  }
  EXPECT_EQ(refusals, 3);
}

// Of the engine and of brute force.
void ExpectCost(const Instance& instance, double cost) {
  EXPECT_NEAR(BruteForce(instance), cost, 1e-6);
  const Result result = SolveWith("auto", instance, ToGap(0));
  ASSERT_EQ(result.outcome(), Outcome::kOptimal);
  EXPECT_NEAR(result.plan->objective(), cost, 1e-4);
}

TEST(Capacities, ALimitSendsAllOrPartOfAClientFarther) {
  ExpectCost(Depots({{16}}), 12);
  ExpectCost(Depots({{13}}), 18);
  ExpectCost(Depots({{13}, {}, true}), 15);
  ExpectCost(Depots({{}, {4}}), 18);
  ExpectCost(Depots({{}, {4}, true}), 14);
}

// In doubles, the two sums differ by more than the tolerance of the small limit.
TEST(Capacities, ATinySiteBesideAHugeOneMayBeFilledExactly) {
  for (int count = 1; count < 30; ++count) {
    const double tiny = 1e-3 * count;
    const Instance instance{
        Line({0, 1}),
        {MakeStep({0, 0, 0}, {0, 1}, {1e7, 2.3, tiny})},
        DynamicKMedian{.k = 2, .capacities = Capacities{{tiny, 1e7 + 2.3}, {}, true}}};
    EXPECT_EQ(SolveWith("auto", instance, ToGap(0)).outcome(), Outcome::kOptimal) << count;
  }
}

TEST(Capacities, WhatDoesNotFitMayGoUnserved) {
  ExpectCost(Depots({{8}}, 7), 5 * 7 + 3 * 4);
  ExpectCost(Depots({{8}, {}, true}, 7), 1 * 7 + 3 * 6);
}

TEST(Capacities, AFacilityMovesToASiteThatHoldsTheLaterStep) {
  ExpectCost({Line({0, 10}),
              {MakeStep({0}, {0, 1}, {2}), MakeStep({0}, {0, 1}, {3})},
              DynamicKMedian{.k = 1, .movement_weight = 1, .capacities = Capacities{{2, 3}}}},
             10 + 3 * 10);
}

TEST(Capacities, AWarehouseStaysShutUnlessItIsNeededAndCanBeFilled) {
  const auto warehouses = [](const Capacities& limits) {
    return Street(DynamicFacilityLocation{.opening_costs = {{20}}, .capacities = limits});
  };
  ExpectCost(warehouses({{18}}), 20 + 22);
  ExpectCost(warehouses({{17}}), 40 + 12);
  ExpectCost(warehouses({{17, 18}, {0, 9}}), 20 + 68);
}

// All sites and clients are at one point.
Instance Crowd(std::vector<double> sizes, int sites, uint32_t k, Capacities capacities) {
  Step step = MakeStep(std::vector<Point>(sizes.size()), std::vector<Point>(sites));
  return {Line({0}),
          {Sized(std::move(step), std::move(sizes))},
          DynamicKMedian{.k = k, .capacities = std::move(capacities)}};
}

Violation Why(const Instance& instance) {
  EXPECT_EQ(BruteForce(instance), kInfinity);
  return SolveWith("auto", instance, ToGap(0)).infeasibility.value();
}

TEST(TooLittleRoom, SaysWhatAStepNeedsAndWhatTheLargestSitesHold) {
  for (const bool split : {false, true}) {
    Instance instance = Crowd({310, 310, 310, 310}, 4, 2, {{500, 100, 600, 400}, {}, split});
    instance.steps[0].label = "08:00";
    instance.steps.insert(instance.steps.begin(), MakeStep({0}, {0, 0, 0, 0}));
    const Violation why = Why(instance);
    EXPECT_EQ(why.step, 1);
    EXPECT_THAT(why.message, AllOf(HasSubstr("08:00"), HasSubstr("1,240"), HasSubstr("2 largest"),
                                   HasSubstr("1,100"), Not(HasSubstr("split_demand"))));
  }
}

TEST(TooLittleRoom, CountsOnlyTheWarehousesAndClientsThatArePresent) {
  Instance instance = Crowd({31, 32, 500}, 3, 1, {});
  instance.problem = DynamicFacilityLocation{.capacities = Capacities{{35, 900, 12}}};
  instance.steps[0].absent_clients = {2};
  instance.steps[0].absent_sites = {1};
  EXPECT_THAT(Why(instance).message, AllOf(HasSubstr("63"), HasSubstr("47")));
}

TEST(TooLittleRoom, NamesAClientThatIsLargerThanAnySite) {
  Instance instance = Crowd({1, 75}, 2, 2, {{60}});
  instance.space.names = {"farm"};
  const Violation why = Why(instance);
  EXPECT_EQ(why.client, 1);
  EXPECT_THAT(why.message, AllOf(HasSubstr("farm"), HasSubstr("larger than any site"),
                                 HasSubstr("75"), HasSubstr("60")));
}

TEST(TooLittleRoom, ListsTheClientsThatCannotReachEnough) {
  for (const bool split : {false, true}) {
    Instance instance = Crowd({10, 1, 10, 10}, 3, 3, {{10, 10, 90}, {}, split});
    instance.steps[0] =
        WithWays(instance.steps[0], {0, 1, 2, 2, 3}, {0, 2, 0, 1, 1}, {1, 1, 1, 1, 1});
    const Violation why = Why(instance);
    EXPECT_THAT(why.clients, ElementsAre(0, 2, 3));
    EXPECT_THAT(why.message, AllOf(HasSubstr("30"), HasSubstr("reach"), HasSubstr("20")));
  }
}

TEST(TooLittleRoom, SaysWhenTheMinimumsComeToMoreThanThereIs) {
  for (const bool split : {false, true}) {
    const Violation why = Why(Crowd({20, 20, 23}, 3, 2, {{}, {40, 90, 35}, split}));
    EXPECT_EQ(why.step, 0);
    EXPECT_THAT(why.message, AllOf(HasSubstr("63"), HasSubstr("75")));
  }
}

TEST(TooLittleRoom, SaysWhenSplittingWouldDo) {
  EXPECT_THAT(Why(Crowd({4, 4, 4}, 2, 2, {{6}})).message, HasSubstr("split_demand"));
  EXPECT_THAT(Why(Crowd({4, 4, 4}, 2, 2, {{}, {5}})).message, HasSubstr("split_demand"));
  ExpectCost(Crowd({4, 4, 4}, 2, 2, {{6}, {5}, true}), 0);
}

TEST(TooLittleRoom, GivesTheRoomThatTheNamedClientCanReach) {
  const Instance instance{{},
                          {WithWays(MakeStep({0, 1}, {2, 3, 4}, {3, 9}), {0, 1}, {0, 1}, {1, 1})},
                          DynamicFacilityLocation{.capacities = Capacities{{2, 8, 50}}}};
  EXPECT_THAT(Why(instance).message, HasSubstr("the first needs 3, and the largest holds 2"));
}

TEST(TooLittleRoom, CountsTheLargeClientsAndThePlacesForThem) {
  EXPECT_THAT(Why(Crowd({3.5, 1, 3.7, 3.4, 3.9, 3.6}, 4, 2, {{10}})).message,
              HasSubstr("has 5 clients that need 3.4 or more each, and only 4 such fit into the 2 "
                        "largest sites"));
}

// Eight sites have exactly the room for these sizes, of which no subset fills one.
TEST(TooLittleRoom, ASearchThatIsCutShortSaysWhetherSplittingWouldDo) {
  Instance instance{Line({0, 1}),
                    {MakeStep(std::vector<Point>(24, 0), std::vector<Point>(8, 1))},
                    DynamicFacilityLocation{}};
  double total = 0;
  for (int j = 0; j < 24; ++j) total += instance.steps[0].sizes.emplace_back(std::log(20.5 + j));
  CapacitiesIn(instance) = Capacities{{total / 8}};
  Stop stop;
  SolveSettings settings = ToGap(0);
  settings.on_progress = [&](const Result& /*now*/) { stop.Request(StopReason::kCancelled); };
  const Registry registry = Registry::BuiltIn();
  const Result result = Solve(instance, **registry.Route(instance, "auto"), settings, stop).value();
  EXPECT_EQ(result.outcome(), Outcome::kUnknown);
  EXPECT_THAT(result.warnings, ElementsAre(HasSubstr("under split_demand there is a plan")));
}

TEST(TooLittleRoom, SaysWhenThereAreFewerSitesThanFacilities) {
  const Violation why = Why(Crowd({1}, 2, 3, {}));
  EXPECT_EQ(why.step, 0);
  EXPECT_THAT(why.message, AllOf(HasSubstr("2"), HasSubstr("3"), HasSubstr("site")));
}

}  // namespace
}  // namespace relocus::test
