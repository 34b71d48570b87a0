// The knapsack bound of minimum load, and the bound on assignments to fixed sites.
#include <numeric>

#include "solvers/engines/min_load/assignment.h"
#include "solvers/engines/min_load/relaxation.h"
#include "tests/support/bounds.h"

namespace relocus::min_load {
namespace {

using test::Bench;
using test::MakeStep;
using test::Seeds;

struct Scene : Bench {
  using Bench::Bench;

  // With no steps of the volume algorithm, the bound is that of the multipliers as given.
  double BoundAt(std::vector<double> multipliers, double cutoff) {
    Node node{0, std::vector<Choice>(lots.site_count()),
              std::make_shared<DualState>(DualState{std::move(multipliers)})};
    Relaxation(lots, stop).Ascend(node, cutoff, 0);
    return node.bound;
  }

  const Places places{instance.steps[0], *distances};
  const Lots lots{instance, *distances, places, team};
};

// Clients at 2, 3 and 4, and two facilities at 0. The optimum is 5.
Instance ThreeJobs() {
  return {test::Line({0, 2, 3, 4}), {MakeStep({1, 2, 3}, {0, 0})}, MinLoad{2}};
}

TEST(MinLoadBound, ByHand) {
  Scene scene(ThreeJobs());
  // With multipliers equal to the distances, two knapsacks of size B collect 2 B of 9.
  const std::span<const double> distances = scene.lots.costs(0);
  EXPECT_NEAR(scene.BoundAt({distances.begin(), distances.end()}, 6), 4.5, 1e-9);
}

TEST(MinLoadBound, HoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(900); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(test::PerhapsSparse(test::SmallInstance("min_load", seed), seed), seed);
    const double optimum = test::BruteForce(scene.instance);
    if (optimum == 0 || optimum == kInfinity) continue;
    tally.Check(scene.lots.MeanLoad(), optimum);
    for (int draw = 0; draw < 20; ++draw) {
      std::vector<double> multipliers(scene.lots.size());
      for (double& multiplier : multipliers) multiplier = scene.Draw(1);
      tally.Check(scene.BoundAt(multipliers, optimum * (1.001 + Uniform(scene.random))), optimum);
    }
  }
  EXPECT_GT(tally.close(), 1000);
}

TEST(AssignmentBound, ByHand) {
  Scene scene(ThreeJobs());
  // Under the weights 3/5 and 2/5, every client takes the second facility.
  const auto dual = [](int row) { return row == 0 ? -3 : -2; };
  EXPECT_NEAR(AssignmentBound(scene.lots, {0, 1}, 100, dual, scene.stop), 0.4 * 9, 1e-9);
}

TEST(AssignmentBound, HoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(600); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(test::SmallInstance("min_load", seed), seed);
    const double optimum = test::BruteForce(scene.instance);
    if (optimum == 0 || optimum == kInfinity) continue;
    const Result best = test::SolveWith("auto", scene.instance, test::ToGap(0));
    const std::vector<uint32_t>& open = best.plan->solution.steps[0].facilities;
    for (int draw = 0; draw < 10; ++draw) {
      const auto dual = [&](int /*row*/) { return scene.DrawSigned(-1); };
      tally.Check(
          AssignmentBound(scene.lots, {open.begin(), open.end()}, 2 * optimum, dual, scene.stop),
          best.plan->objective());
    }
  }
  EXPECT_GT(tally.close(), 500);
}

}  // namespace
}  // namespace relocus::min_load
