#include "solvers/check/validate.h"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/solving.h"

namespace relocus::test {
namespace {

Instance Good() { return {Line({0, 1, 2}), {MakeStep({0, 1}, {1, 2})}, DynamicKMedian{1, 1}}; }

// The path that the error begins with.
std::string Blamed(const Instance& instance) {
  const absl::Status status = Validate(instance);
  EXPECT_TRUE(status.ok() || absl::IsInvalidArgument(status));
  return std::string(status.message().substr(0, status.message().find(':')));
}

std::string BlamedIn(const decltype(Space::kind)& kind) {
  return Blamed({{kind}, Good().steps, Good().problem});
}
std::string BlamedIn(const Step& step) { return Blamed({Good().space, {step}, Good().problem}); }
std::string BlamedIn(const Problem& problem) {
  return Blamed({Good().space, Good().steps, problem});
}

TEST(Validate, TakesAGoodInstance) { EXPECT_EQ(Validate(Good()), absl::OkStatus()); }

TEST(Validate, NamesTheFieldOfABadSpace) {
  EXPECT_EQ(BlamedIn(std::monostate()), "instance.space");
  EXPECT_EQ(BlamedIn(Vectors{0, {1}}), "instance.space.vectors.dimension");
  EXPECT_EQ(BlamedIn(Vectors{2, {1, 2, 3}}), "instance.space.vectors.coordinates");
  for (const double bad : {std::nan(""), kInfinity, -1e300}) {
    EXPECT_EQ(BlamedIn(Vectors{1, {0, bad, 2}}), "instance.space.vectors.coordinates[1]");
  }
  EXPECT_EQ(BlamedIn(Geographic{{0, 0, 91}, {0, 0, 0}}), "instance.space.geographic.latitudes[2]");
  EXPECT_EQ(BlamedIn(Geographic{{0, 0, 0}, {0, 0}}), "instance.space.geographic.longitudes");
  EXPECT_EQ(BlamedIn(Matrix{65536, {}}), "instance.space.matrix.distances");
  EXPECT_EQ(BlamedIn(Matrix{1, {-1}}), "instance.space.matrix.distances[0]");
  EXPECT_EQ(BlamedIn(Graph{4'000'000'000}), "instance.space.graph.size");
  EXPECT_EQ(BlamedIn(Graph{3, {0}, {3}, {1}}), "instance.space.graph.heads[0]");
  EXPECT_EQ(BlamedIn(Graph{3, {0}, {1}, {-1}}), "instance.space.graph.lengths[0]");
  EXPECT_EQ(BlamedIn(Graph{3, {3}, {0}, {1}, /*directed=*/true}), "instance.space.graph.tails[0]");
  EXPECT_EQ(BlamedIn(Graph{3, {0}, {1}, {-1}, /*directed=*/true}),
            "instance.space.graph.lengths[0]");
}

TEST(Validate, FacilitiesMayTravelInAnySpaceButThatAloneIsNone) {
  Instance instance = Good();
  instance.space.facilities_travel = true;
  EXPECT_EQ(Validate(instance), absl::OkStatus());
  instance.space.kind = std::monostate();
  EXPECT_EQ(Blamed(instance), "instance.space");
  instance.steps[0].distances = {1, 2, 3, 4};
  EXPECT_EQ(Validate(instance), absl::OkStatus());
}

TEST(Validate, NamesTheFieldOfABadCoveringProblem) {
  EXPECT_EQ(BlamedIn(DynamicCoverage{0, 1}), "instance.dynamic_coverage.k");
  EXPECT_EQ(BlamedIn(DynamicCoverage{1, kInfinity}), "instance.dynamic_coverage.radius");
  for (const double bad : {std::nan(""), 1.0, -0.1})
    EXPECT_EQ(BlamedIn(DynamicCoverage{1, 1, 0, {bad}}), "instance.dynamic_coverage.busy[0]");
  EXPECT_EQ(BlamedIn(DynamicCoverage{1, 1, 0, {0, 0}}), "instance.dynamic_coverage.busy");
  EXPECT_EQ(BlamedIn(DynamicCoverage{.k = 1, .on_duty = {2}}),
            "instance.dynamic_coverage.on_duty[0]");
  EXPECT_EQ(BlamedIn(FewestSites{-1}), "instance.fewest_sites.radius");
  EXPECT_EQ(BlamedIn(FewestSites{1, {1, 1, 1}}), "instance.fewest_sites.opening_costs");
  EXPECT_EQ(BlamedIn(FewestSites{1, {}, 90}), "instance.fewest_sites.share");
  EXPECT_EQ(BlamedIn(FewestSites{1, {}, {}, {1, 2}}), "instance.fewest_sites.required_sites[1]");
}

TEST(Validate, NamesTheFieldOfABadStep) {
  EXPECT_EQ(Blamed({Good().space, {}, Good().problem}), "instance.steps");
  EXPECT_EQ(BlamedIn(MakeStep({0}, {})), "instance.steps[0].sites");
  EXPECT_EQ(BlamedIn(MakeStep({0, 3}, {1})), "instance.steps[0].clients[1]");
  EXPECT_EQ(BlamedIn(MakeStep({0}, {3})), "instance.steps[0].sites[0]");
  EXPECT_EQ(BlamedIn(MakeStep({0, 1}, {1}, {1})), "instance.steps[0].demands");
  EXPECT_EQ(BlamedIn(MakeStep({0}, {1}, {-1})), "instance.steps[0].demands[0]");
  Step table = MakeStep({0}, {1, 2});
  table.distances = {1};
  EXPECT_EQ(BlamedIn(table), "instance.steps[0].distances");
}

TEST(Validate, NamesTheEntryOfBadPairs) {
  const Step step = MakeStep({0, 1}, {0, 1, 2});
  EXPECT_EQ(BlamedIn(WithWays(step, {0, 1}, {0}, {1, 1})), "instance.steps[0].pairs.sites");
  EXPECT_EQ(BlamedIn(WithWays(step, {0}, {0}, {})), "instance.steps[0].pairs.distances");
  EXPECT_EQ(BlamedIn(WithWays(step, {0, 2}, {0, 0}, {1, 1})), "instance.steps[0].pairs.clients[1]");
  EXPECT_EQ(BlamedIn(WithWays(step, {0, 1}, {3, 0}, {1, 1})), "instance.steps[0].pairs.sites[0]");
  for (const double bad : {std::nan(""), -1.0, 1e16, -kInfinity}) {
    EXPECT_EQ(BlamedIn(WithWays(step, {0, 1}, {0, 0}, {1, bad})),
              "instance.steps[0].pairs.distances[1]");
  }
  const Step twice = WithWays(step, {1, 0, 1, 1}, {2, 2, 0, 2}, {kInfinity, 1, 1, 1});
  EXPECT_EQ(Validate({{}, {twice}, MinLoad{1}}).message(),
            "instance.steps[0].pairs.sites[3]: repeats the client and the site of entry 0");
  Step both = WithWays(step, {}, {}, {});
  EXPECT_EQ(Validate({{}, {both}, MinLoad{1}}), absl::OkStatus());
  both.distances.resize(6);
  EXPECT_EQ(BlamedIn(both), "instance.steps[0].pairs");
}

TEST(Validate, NamesTheFieldOfABadProblem) {
  EXPECT_EQ(BlamedIn(DynamicKMedian{0}), "instance.dynamic_k_median.k");
  EXPECT_EQ(BlamedIn(DynamicKMedian{4'000'000'000}), "instance.dynamic_k_median.k");
  EXPECT_EQ(BlamedIn(DynamicKMedian{1, -1}), "instance.dynamic_k_median.movement_weight");
  EXPECT_EQ(BlamedIn(DynamicKMedian{1, 1, {{1, 2}}}),
            "instance.dynamic_k_median.rank_weights[0].values[1]");
  EXPECT_EQ(BlamedIn(DynamicKMedian{2, 1, {}, {0}}), "instance.dynamic_k_median.initial_points");
  EXPECT_EQ(BlamedIn(DynamicKMedian{1, 1, {}, {}, {0}}),
            "instance.dynamic_k_median.existing_points[0]");
  EXPECT_EQ(BlamedIn(DynamicKSupplier{1, 1, {1, 2}}), "instance.dynamic_k_supplier.max_outliers");
  EXPECT_EQ(BlamedIn(DynamicFacilityLocation{{{1, 2, 3}}}),
            "instance.dynamic_facility_location.opening_costs[0].values");
  EXPECT_EQ(BlamedIn(DynamicSumOfRadii{{}, std::nan("")}),
            "instance.dynamic_sum_of_radii.switching_cost");
  EXPECT_EQ(BlamedIn(MobileFacilityLocation{}), "instance.mobile_facility_location.initial_points");
  EXPECT_EQ(BlamedIn(MinLoad{0}), "instance.min_load.k");
  EXPECT_EQ(BlamedIn(LowerBoundedKSupplier{{1, {1, 1, 1}}}),
            "instance.lower_bounded_k_supplier.min_clients");
}

TEST(Validate, RefusesWhatTheProblemDoesNotUse) {
  EXPECT_EQ(Blamed({Good().space, {MakeStep({0}, {1}, {2})}, DynamicKSupplier{1}}),
            "instance.steps[0].demands");
  EXPECT_EQ(Blamed({Good().space, std::vector(2, Good().steps[0]), MinLoad{1}}), "instance.steps");
}

}  // namespace
}  // namespace relocus::test
