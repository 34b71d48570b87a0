// The Lagrangian bounds of lower-bounded sum of radii, and the rows for its minimums.
#include <numeric>

#include "solvers/engines/lb_sum_of_radii/ascent.h"
#include "solvers/engines/lb_sum_of_radii/relaxation.h"
#include "solvers/papers/primal_dual/dual_ascent.h"
#include "tests/support/bounds.h"

namespace relocus::lb_sum_of_radii {
namespace {

using test::Bench;
using test::MakeStep;
using test::Seeds;

struct Scene : Bench {
  using Bench::Bench;

  // With a row for each place, in order, after the rows of k, the outliers and the restrictions.
  Node Root(std::vector<Restriction> restrictions = {}) const {
    std::vector<int> own(places.size());
    std::iota(own.begin(), own.end(), 0);
    return {0, std::move(restrictions), std::make_shared<WarmStart>(WarmStart{.group_of = own})};
  }

  const LowerBounded& problem = *LowerBoundedOf(instance.problem);
  const Places places{instance.steps[0], *distances};
  const Balls balls{places, problem, kInfinity, team};
};

// Clients at 0, 1 and 10, and sites at 0 and 10. With no minimum the optimum is 1.
Instance ThreeClients(uint32_t minimum) {
  return {test::Line({0, 1, 10}),
          {MakeStep({0, 1, 2}, {0, 2})},
          LowerBoundedSumOfRadii{{2, {minimum}}}};
}

TEST(LbSumOfRadiiBound, ByHand) {
  Scene scene(ThreeClients(1));
  const auto bound_at = [&](std::vector<double> duals) {
    // At this cutoff a dual is in the units of a radius.
    Relaxation relaxation(scene.balls, scene.problem, scene.Root(), 100, scene.stop);
    relaxation.PriceBalls([&](int row) { return duals.at(row); });
    return relaxation.bound();
  };
  // The best balls at the two sites have the reduced costs 0 and -2, and then -0.5 and -0.25.
  EXPECT_NEAR(bound_at({0, 0, 0, 0.5, 2}), 2.5 - 2, 1e-9);
  EXPECT_NEAR(bound_at({0, 0, 0.5, 1, 0.25}), 1.75 - 0.75, 1e-9);
}

TEST(LbSumOfRadiiBound, OfTheWeakerChildHoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(600); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(test::SmallInstance("lower_bounded_sum_of_radii", seed), seed);
    const double optimum = test::BruteForce(scene.instance);
    if (optimum == 0 || optimum == kInfinity) continue;
    const double radius = optimum * Uniform(scene.random);
    const int count = 1 + seed % 2;
    double weaker = kInfinity;
    for (const Restriction& child :
         {Restriction{kAnySite, radius, count},
          Restriction{kAnySite, radius, count - 1, /*at_least=*/false}}) {
      Relaxation relaxation(scene.balls, scene.problem, scene.Root({child}), 2 * optimum,
                            scene.stop);
      for (int round = 0; round < seed % 8; ++round) relaxation.Advance();
      for (int draw = 0; draw < 20; ++draw) {
        std::vector<double> duals(200);
        for (double& dual : duals) dual = scene.DrawSigned(20);
        relaxation.PriceBalls([&](int row) { return duals.at(row); });
      }
      weaker = std::min(weaker, relaxation.bound());
    }
    tally.Check(weaker, optimum);
  }
  EXPECT_GT(tally.close(), 100);
}

TEST(AscentBound, ByHand) {
  // The cheapest cover is a ball of radius 0 and one of radius 4.
  const Step step =
      test::WithWays(test::MakeStep({0, 1, 2}, {3, 4}), {0, 1, 1, 2}, {0, 0, 1, 1}, {0, 1, 2, 4});
  Scene scene({{}, {step}, LowerBoundedSumOfRadii{{2}}});
  Ascent ascent(scene.balls, scene.problem, scene.stop);
  // The best balls collect 2 at the radius 1, and 2 + 3 at the radius 4.
  EXPECT_NEAR(ascent.BoundAt({{0, 2, 3}}), 5 - 1 - 1, 1e-9);
}

TEST(AscentBound, HoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(600); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(
        test::WithPairs(test::SmallInstance("lower_bounded_sum_of_radii", seed), seed).sparse,
        seed);
    const double optimum = test::BruteForce(scene.instance);
    if (optimum == kInfinity) continue;
    Ascent ascent(scene.balls, scene.problem, scene.stop);
    while (!ascent.settled()) ascent.Run(1.2 * optimum);
    tally.Check(ascent.bound(), optimum);
    for (int draw = 0; draw < 10; ++draw) {
      Multipliers multipliers{std::vector<double>(scene.balls.places().size())};
      for (double& multiplier : multipliers.places) multiplier = scene.Draw(optimum / 2);
      tally.Check(ascent.BoundAt(multipliers), optimum);
    }
  }
  EXPECT_GT(tally.close(), 100);
}

TEST(MinimumRows, CutOffBallsThatCountAClientTwice) {
  // Both sites need two clients, and have them only by sharing the one at 1.
  Scene scene(ThreeClients(2));
  const std::vector<Ball> open = {{0, 2}, {1, 2}};
  minimums::MinimumRows rows(scene.balls, 7, minimums::MinimumRows::Unit::kClient);
  const auto broken = rows.Separate(open, 0);
  ASSERT_EQ(broken.size(), 1);
  Simplex program(scene.stop);
  const std::vector<minimums::MinimumRows::Column> columns = {
      {open[0], program.AddColumn(0, 1, 1, {})}, {open[1], program.AddColumn(0, 1, 1, {})}};
  rows.Add(broken[0], columns, program);
  program.Solve();
  EXPECT_NEAR(program.objective(), 7, 1e-9);  // One client is lacking.
  EXPECT_TRUE(rows.Separate(open, 0).empty());
}

TEST(PrimalDualBound, ByHand) {
  Scene scene(ThreeClients(1));
  // Balls of radius 0 are tight at z, and the client at 1 pays 1 more for its part of the next.
  const papers::primal_dual::Residue residue(scene.balls, scene.problem, {}, kInfinity);
  EXPECT_NEAR(DualBound(residue, 0.25, scene.stop), 0.25 + 1 + 0.25 - 2 * 0.25, 1e-9);
}

TEST(PrimalDualBound, HoldsAtAnyMultiplier) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(600); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(test::SmallInstance("lower_bounded_sum_of_radii", seed), seed);
    const double optimum = test::BruteForce(scene.instance);
    if (optimum == kInfinity) continue;
    const papers::primal_dual::Residue residue(scene.balls, scene.problem, {}, kInfinity);
    for (int draw = 0; draw < 5; ++draw)
      tally.Check(DualBound(residue, scene.Draw(optimum), scene.stop), optimum);
  }
  EXPECT_GT(tally.close(), 100);
}

}  // namespace
}  // namespace relocus::lb_sum_of_radii
