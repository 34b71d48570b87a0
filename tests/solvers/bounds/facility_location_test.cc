// The Lagrangian bound of dynamic facility location and dynamic sum of radii.
#include "solvers/engines/facility_location/column_generation.h"
#include "solvers/engines/facility_location/construction.h"
#include "tests/support/bounds.h"

namespace relocus::facility_location {
namespace {

using test::Bench;
using test::MakeStep;
using test::Seeds;

// With no core, so that the contributions follow from one multiplier for all.
double BoundAt(Instance instance, double multiplier) {
  Bench bench(std::move(instance));
  const Model model(bench.instance, *bench.distances, bench.team);
  Router router(model);
  Relaxation relaxation(FirstPlan(router, model, bench.random, bench.stop), bench.team);
  std::ranges::fill(relaxation.reaches, kClosed);
  for (BlockState& block : relaxation.blocks)
    std::ranges::fill(block.multiplier.at, multiplier / model.unit());
  return PriceAll(relaxation, bench.team).bound * model.unit();
}

// Clients and sites at 0 and 10.
Instance TwoApart(Problem problem) {
  return {test::Line({0, 10}), {MakeStep({0, 1}, {0, 1})}, std::move(problem)};
}

TEST(FacilityLocationBound, ByHand) {
  const Instance instance = TwoApart(DynamicFacilityLocation{{{4}}});
  EXPECT_NEAR(BoundAt(instance, 3), 3 + 3, 1e-5);
  // A site is offered 12 and 2, which are scaled down to add up to 4.
  EXPECT_NEAR(BoundAt(instance, 12), 2 * 12 * 4.0 / 14, 1e-5);
}

TEST(FacilityLocationBound, OfASwitchByHand) {
  // The client goes from 0 to 10. It contributes 3 at the near site in each step, and switches.
  const Instance instance{test::Line({0, 10}),
                          {MakeStep({0}, {0, 1}), MakeStep({1}, {0, 1})},
                          DynamicFacilityLocation{{{4}}, 2}};
  EXPECT_NEAR(BoundAt(instance, 3), 3 + 2 + 3, 1e-5);
}

TEST(FacilityLocationBound, OfRadiiByHand) {
  const Instance instance = TwoApart(DynamicSumOfRadii{{{4}}});
  EXPECT_NEAR(BoundAt(instance, 3), 3 + 3, 1e-5);
  // At radius 0 a site takes only 4.
  EXPECT_NEAR(BoundAt(instance, 6), 4 + 4, 1e-5);
}

TEST(FacilityLocationBound, HoldsAtAnyMultipliersAndContributions) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(900); ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(test::PerhapsSparse(
                    test::SmallInstance(
                        seed % 2 == 0 ? "dynamic_facility_location" : "dynamic_sum_of_radii", seed),
                    seed),
                seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    const Model model(bench.instance, *bench.distances, bench.team);
    Router router(model);
    ColumnGeneration generation(FirstPlan(router, model, bench.random, bench.stop), seed,
                                bench.team);
    for (int round = 0; round < 1 + seed % 5; ++round) generation.Continue();
    Relaxation& relaxation = generation.relaxation();
    for (const double chance : {0.03, 0.1, 0.3, 1.0, 1.0}) {
      for (int lane = 0; lane < kLanes; ++lane) {
        for (BlockState& block : relaxation.blocks) {
          if (Uniform(bench.random) < chance)
            block.multiplier[lane] = bench.DrawSigned(optimum / model.unit());
        }
        // These belong to inequalities, so they are never negative.
        for (Cell& cell : relaxation.cells) {
          if (Uniform(bench.random) < chance)
            cell.contribution[lane] = bench.Draw(optimum / model.unit());
        }
      }
      tally.Check(PriceAll(relaxation, bench.team).bound * model.unit(), optimum);
    }
  }
  EXPECT_GT(tally.close(), 500);
}

}  // namespace
}  // namespace relocus::facility_location
