// Every figure here is small enough to check in the head.
#include <gmock/gmock.h>

#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::HasSubstr;

// Points at 0, 1, 4 and 10, all of them clients and sites.
Instance OnFourPoints(Problem problem, int steps, const std::vector<double>& demands = {}) {
  return {Line({0, 1, 4, 10}), std::vector(steps, MakeStep({0, 1, 2, 3}, {0, 1, 2, 3}, demands)),
          std::move(problem)};
}

Evaluation Price(const Instance& instance, std::vector<StepSolution> steps) {
  return test::Price(instance, {std::move(steps)});
}

std::string Complaint(const Instance& instance, std::vector<StepSolution> steps) {
  const Evaluation evaluation = Price(instance, std::move(steps));
  return evaluation.feasible() ? "" : evaluation.violations[0].message;
}

const StepSolution kLeft = {{1}, {0, 0, 0, 0}};     // Distances 1, 0, 3, 9.
const StepSolution kRight = {{3}, {0, 0, 0, 0}};    // Distances 10, 9, 6, 0.
const StepSolution kBoth = {{1, 3}, {0, 0, 0, 1}};  // Distances 1, 0, 3, 0.

TEST(Evaluate, KMedianAddsServiceAndMoves) {
  const Evaluation priced =
      Price(OnFourPoints(DynamicKMedian{1, 2, {}, {0}}, 2, {1, 1, 2, 1}), {kLeft, kRight});
  EXPECT_EQ(priced.costs.service, 16 + 31);
  EXPECT_EQ(priced.costs.movement, 2 * (1 + 9));
  const FacilitySummary last = priced.steps[1].facilities[0];
  EXPECT_THAT((std::vector{last.demand, last.load, last.radius, last.moved}),
              testing::ElementsAre(5, 31, 10, 9));
}

TEST(Evaluate, CoverageCountsWhatIsOutOfReachAndWhatFindsAllBusy) {
  // From 1 and 4, a radius of 3 reaches the first point once, the next two twice, and not the last.
  const Instance instance = OnFourPoints(DynamicCoverage{2, 3, 0, {0.5}}, 1, {2, 4, 8, 16});
  const Costs costs = Price(instance, {{{1, 2}, {0, 0, 1, -1}}}).costs;
  EXPECT_EQ(costs.service, 1 + 1 + 2);
  EXPECT_EQ(costs.unserved, 16);
  EXPECT_THAT(Complaint(instance, {{{1, 2}, {1, 0, 1, -1}}}),
              HasSubstr("is 4 from facility 1, but the radius is 3"));
  EXPECT_THAT(Complaint(instance, {{{1, 2}, {0, 0, -1, -1}}}),
              HasSubstr("has a facility in reach, but is not assigned"));
}

TEST(Evaluate, AFacilityOffDutyCoversNobody) {
  const Instance instance =
      OnFourPoints(DynamicCoverage{.k = 2, .radius = 1, .busy = {0.5}, .on_duty = {1}}, 1);
  EXPECT_EQ(Price(instance, {{{0, 0}, {0, 0, -1, -1}, {}, {1}}}).costs.total(), 0.5 + 0.5 + 2);
}

TEST(Evaluate, FewestSitesMustReachTheShareAndOpenWhatIsRequired) {
  const StepSolution left = {{1}, {0, 0, 0, -1}};
  EXPECT_EQ(Price(OnFourPoints(FewestSites{3, {5, 6, 7, 8}}, 1), {kBoth}).costs.opening, 6 + 8);
  EXPECT_EQ(Price(OnFourPoints(FewestSites{3, {}, 0.75}, 1), {left}).costs.total(), 1);
  EXPECT_THAT(Complaint(OnFourPoints(FewestSites{3}, 1), {left}), HasSubstr("is not served"));
  EXPECT_THAT(Complaint(OnFourPoints(FewestSites{3, {}, 0.8}, 1), {left}),
              HasSubstr("reaches a demand of 3, but the share asks for 3.2"));
  EXPECT_THAT(Complaint(OnFourPoints(FewestSites{3, {}, {}, {2}}, 1), {kBoth}),
              HasSubstr("does not open site 2"));
}

TEST(Evaluate, RankWeightsGoByUnitsOfDemand) {
  EXPECT_EQ(Price(OnFourPoints(DynamicKMedian{1, 0, {{1, 0}}}, 1), {kLeft}).costs.total(), 9);
  // The first unit is half at 9 and half at 3; the second is at 3; then half at 3, and one at 1.
  EXPECT_EQ(Price(OnFourPoints(DynamicKMedian{1, 0, {{10, 4, 1}}}, 1, {1, 1, 2, 0.5}), {kLeft})
                .costs.total(),
            60 + 12 + 2.5);
}

TEST(Evaluate, KSupplierTakesTheWorstStepAndKeepsItsLimits) {
  EXPECT_EQ(Price(OnFourPoints(DynamicKSupplier{1, 9}, 2), {kLeft, kRight}).costs.total(), 10);
  EXPECT_THAT(Complaint(OnFourPoints(DynamicKSupplier{1, 8}, 2), {kLeft, kRight}),
              HasSubstr("moves 9, but the limit is 8"));
  const Instance lenient = OnFourPoints(DynamicKSupplier{1, kInfinity, {1}}, 1);
  EXPECT_EQ(Price(lenient, {{{1}, {0, 0, 0, -1}}}).costs.total(), 3);
  EXPECT_THAT(Complaint(lenient, {{{1}, {0, 0, -1, -1}}}), HasSubstr("2 outliers"));
}

TEST(Evaluate, FacilityLocationChargesOpeningAndSwitching) {
  const Costs each =
      Price(OnFourPoints(DynamicFacilityLocation{{{5, 6, 7, 8}}, 100}, 2), {kLeft, kBoth}).costs;
  EXPECT_THAT((std::vector{each.service, each.opening, each.switching}),
              testing::ElementsAre(17, 20, 100));
  EXPECT_EQ(
      Price(OnFourPoints(DynamicFacilityLocation{{{5, 6, 7, 8}}, 100, true}, 2), {kLeft, kBoth})
          .costs.opening,
      14);
}

TEST(Evaluate, SumOfRadiiChargesEachRadius) {
  EXPECT_EQ(Price(OnFourPoints(DynamicSumOfRadii{{{2}}, 100}, 2), {kLeft, kBoth}).costs.total(),
            9 + 3 + 6 + 100);
}

TEST(Evaluate, MobileWeighsEachFacility) {
  EXPECT_EQ(Price(OnFourPoints(MobileFacilityLocation{{0, 2}, {7, 0.5}}, 1), {kBoth}).costs.total(),
            4 + 7 + 3);
}

TEST(Evaluate, MinLoadTakesTheBusiestAndAddsUpShares) {
  EXPECT_EQ(Price(OnFourPoints(MinLoad{2}, 1, {1, 1, 3, 1}), {kBoth}).costs.total(), 10);
  EXPECT_THAT(Complaint(OnFourPoints(MinLoad{1}, 1), {kBoth}), HasSubstr("k is 1"));
  const Instance split = OnFourPoints(MinLoad{2, true}, 1, {1, 0, 3, 0});
  EXPECT_EQ(Price(split, {{{1, 3}, {}, {{0, 0, 1}, {2, 0, 2}, {2, 1, 1}}}}).costs.total(), 7);
  EXPECT_THAT(Complaint(split, {{{1, 3}, {}, {{0, 0, 1}, {2, 0, 2}}}}),
              HasSubstr("shares of 2 for a demand of 3"));
}

TEST(Evaluate, LowerBoundedProblemsKeepTheirMinimums) {
  const StepSolution pairs = {{0, 3}, {0, 0, 1, 1}};
  EXPECT_EQ(Price(OnFourPoints(LowerBoundedKSupplier{{2, {2}}}, 1), {pairs}).costs.total(), 6);
  EXPECT_EQ(Price(OnFourPoints(LowerBoundedSumOfRadii{{2, {2}}}, 1), {pairs}).costs.total(), 7);
  EXPECT_THAT(Complaint(OnFourPoints(LowerBoundedKSupplier{{2, {2}}}, 1), {kBoth}),
              HasSubstr("its minimum is 2"));
  EXPECT_THAT(Complaint(OnFourPoints(LowerBoundedKSupplier{{2}}, 1), {{{1, 1}, {0, 0, 1, 1}}}),
              HasSubstr("a second time"));
}

TEST(Evaluate, AMalformedPlanIsAViolation) {
  const Instance instance = OnFourPoints(DynamicKMedian{1}, 1);
  EXPECT_THAT(Complaint(instance, {}), HasSubstr("has 0 steps"));
  EXPECT_THAT(Complaint(instance, {kBoth}), HasSubstr("2 facilities instead of 1"));
  EXPECT_THAT(Complaint(instance, {{{4}, {0, 0, 0, 0}}}), HasSubstr("only 4 sites"));
  EXPECT_THAT(Complaint(instance, {{{1}, {0}}}), HasSubstr("1 assignments for 4 clients"));
  EXPECT_THAT(Complaint(instance, {{{1}, {0, 0, 0, 1}}}), HasSubstr("does not exist"));
  EXPECT_THAT(Complaint(instance, {{{1}, {0, 0, 0, -1}}}), HasSubstr("is not served"));
  EXPECT_THAT(Complaint(OnFourPoints(DynamicKMedian{1, 0, {}, {}, {2}}, 1), {kBoth}),
              HasSubstr("must stay at point 2"));
}

}  // namespace
}  // namespace relocus::test
