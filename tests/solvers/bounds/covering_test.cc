// The Lagrangian bounds of coverage and of fewest sites, and the reach that they are summed over.
#include <gmock/gmock.h>

#include "solvers/engines/covering/coverage/heuristics.h"
#include "solvers/engines/covering/fewest/dominance.h"
#include "solvers/engines/covering/fewest/relaxation.h"
#include "solvers/engines/k_median/fleet/core.h"
#include "solvers/engines/k_median/fleet/pdhg.h"
#include "tests/support/bounds.h"

namespace relocus::covering {
namespace {

using test::Bench;
using test::MakeStep;
using test::Seeds;

std::vector<StepReach> ReachOf(Bench& bench) {
  return FindReach(bench.instance, *bench.distances, RadiusOf(bench.instance.problem).value(),
                   bench.team);
}

// An instance with its model, and a relaxation that starts from the greedy plan.
struct Covered : Bench {
  explicit Covered(Instance given, uint64_t seed = 0) : Bench(std::move(given), seed) {
    Heuristics heuristics(model, seed, team);
    heuristics.OfferGreedy();
    relaxation = model.StartRelaxation(heuristics.best());
  }

  std::vector<double> Busy() const {
    std::vector<double> busy = std::get<DynamicCoverage>(instance.problem).busy;
    busy.resize(instance.steps.size(), Pick(busy, 0));
    return busy;
  }
  k_median::Pricing Price() { return PriceAll(model, WidestLimits(model), relaxation, team); }
  void Converge(int rounds) {
    const k_median::Limits limits = WidestLimits(model);
    for (int round = 0; round < rounds; ++round) {
      RefreshCore(model, limits, Price(), team, relaxation);
      RunPdhg(model, limits, 50, team, relaxation);
    }
  }
  double Bound() { return model.ObjectiveBound(Price().bound); }

  const std::vector<StepReach> steps = ReachOf(*this);
  const Model model{instance, *distances, steps, Busy(), stop};
  Relaxation relaxation;
};

TEST(CoverageBound, OfBusyFacilitiesByHand) {
  // One client of demand 8. Three facilities save 4, 2 and 1, and leave 1.
  Covered bench({test::Line({0}), {MakeStep({0}, {0}, {8})}, DynamicCoverage{3, 1, 0, {0.5}}});
  const auto bound_at = [&](double multiplier) {
    bench.model.Multiplier(bench.relaxation, 0, 0) = multiplier * bench.model.scale();
    return bench.Bound();
  };
  // At 1.5 it asks for two, and each of the three saves 1.5.
  EXPECT_NEAR(bound_at(1.5), 2 + 2 * 1.5 - 3 * 1.5, 1e-9);
  EXPECT_NEAR(bound_at(0.5), 1 + 3 * 0.5 - 3 * 0.5, 1e-9);
  // At 3 it asks for one. The first saves 3, and the others no more than a second would.
  EXPECT_NEAR(bound_at(3), 4 + 3 - (3 + 2 + 2), 1e-9);
}

TEST(CoverageBound, RisesFromAPlanThatCoversEverybodyTwice) {
  // Staying misses 3, and following the client costs 10. At first both facilities follow it.
  Covered bench({test::Line({0, 0, 10, 10}),
                 {MakeStep({0}, {0, 1}), MakeStep({2}, {0, 1, 2, 3}, {3})},
                 DynamicCoverage{2, 1, 1}});
  bench.relaxation = bench.model.StartRelaxation(bench.model.Cost({{0, 1}, {2, 3}}, bench.team));
  bench.Converge(10);
  EXPECT_GT(bench.Bound(), 2.9);
}

TEST(CoverageBound, HoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(900); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = test::SmallInstance("dynamic_coverage", seed);
    if (seed % 2 == 0) instance = test::WithFleetRules(std::move(instance), seed);
    Covered bench(test::PerhapsSparse(std::move(instance), seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    bench.Converge(5);
    double bound = 0;
    const double typical = std::min(optimum * bench.model.scale(), bench.model.forbidden()) / 2;
    for (const double chance : {0.0, 0.03, 0.1, 0.3, 1.0}) {
      for (k_median::Lanes& lanes : bench.relaxation.multipliers) {
        for (float& multiplier : lanes.at)
          multiplier = Uniform(bench.random) < chance ? bench.Draw(typical) : multiplier;
      }
      for (k_median::CoreLayer& layer : bench.relaxation.layers) {
        for (k_median::CoreSite& site : layer.sites) {
          if (Uniform(bench.random) < chance)
            (bench.random() % 2 == 0 ? site.in : site.out) = bench.DrawSigned(typical);
        }
      }
      bound = std::max(bound, bench.Bound());
    }
    tally.Check(bound, optimum);
  }
  EXPECT_GT(tally.close(), 400);
}

// Three sites of cost 2, each of which reaches two of three groups.
fewest::Cover Triangle() {
  return {
      Reach(3, {0, 1, 2, 4}, {{0, 2}, {1, 3}, {0, 1}, {2, 3}}), {2, 2, 2}, {0, 1, 2}, {1, 1, 1}};
}

TEST(FewestSitesBound, OfATriangleByHand) {
  fewest::Cover cover = Triangle();
  EXPECT_NEAR(Price(cover, {{}, {1, 1, 1}}).bound, 3, 1e-9);
  // The two sites of the first group each gain 1.
  EXPECT_NEAR(Price(cover, {{}, {2, 1, 1}}).bound, 4 - 2, 1e-9);
  cover.partial = true;
  cover.needed = 2;
  EXPECT_NEAR(Price(cover, {{}, {0.5, 1, 1}}).bound, 0.5 + 1, 1e-9);
}

TEST(FewestSitesBound, HoldsAtAnyMultipliersAndAfterDominance) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(1500); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = test::SmallInstance("fewest_sites", seed);
    std::get<FewestSites>(instance.problem).required_sites.clear();
    Bench bench(std::move(instance), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity || optimum == 0) continue;
    const auto& problem = std::get<FewestSites>(bench.instance.problem);
    const StepReach step = ReachOf(bench)[0];
    fewest::Cover cover{
        step.reach,
        {},
        Numbers(step.reach.site_count()),
        step.demands,
        problem.share.has_value(),
        problem.share.value_or(0) * bench.instance.steps[0].total_demand() * (1 - 1e-9)};
    for (const int site : cover.sites)
      cover.costs.push_back(Pick(problem.opening_costs, site, 1.0));
    if (!cover.partial) std::ranges::fill(cover.demands, 1);
    cover = Narrow(cover, std::vector(cover.costs.size(), fewest::Choice::kFree)).value().cover;
    if (seed % 2 == 0) cover = DropDominated(cover, bench.stop);
    double bound = cover.paid;
    if (!cover.done()) {
      fewest::Relaxation relaxation = StartRelaxation(cover, optimum);
      for (int round = 0; round < 8; ++round)
        RunPdhg(cover, Numbers(cover.costs.size()), 50, relaxation, bench.stop);
      for (const double chance : {0.0, 0.1, 0.3, 1.0}) {
        for (double& multiplier : relaxation.multipliers)
          multiplier = Uniform(bench.random) < chance ? bench.Draw(optimum) : multiplier;
        bound = std::max(bound, Price(cover, relaxation).bound);
      }
    }
    tally.Check(bound, optimum);
  }
  EXPECT_GT(tally.close(), 300);
}

TEST(Reach, SumsAreNeverBelowTheTruthBesideAHugeValue) {
  // In doubles the prefix sums would lose the 1 altogether.
  const std::vector<double> sums = Triangle().reach.SumAbove(std::vector{1e17, 1.0, 0.0});
  EXPECT_GE(sums[1], 1);
  EXPECT_LE(sums[1], 1.2);
}

TEST(Reach, GroupsHoldWhatTheTableSays) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    Instance instance = test::Clumps(seed, 150, 700, 4);
    const double radius = 1 + seed % 4;
    instance.problem = DynamicCoverage{1, radius};
    Bench bench(test::PerhapsSparse(std::move(instance), seed));
    const StepReach step = ReachOf(bench)[0];
    const std::vector<std::vector<double>> table = test::ServiceDistances(bench.instance, 0);
    // The demand that each site shares with the next, and with itself.
    for (int site = 0; site < 150; ++site) {
      for (const int other : {site, (site + 4) % 150}) {
        const std::vector<int> counts = step.reach.Count(std::vector{site, other});
        double shared = 0;
        for (size_t g = 0; g < counts.size(); ++g) shared += counts[g] == 2 ? step.demands[g] : 0;
        EXPECT_EQ(shared, std::ranges::count_if(table, [&](const auto& row) {
                    return row[site] <= radius && row[other] <= radius;
                  }));
      }
    }
    EXPECT_EQ(step.beyond.size(), std::ranges::count_if(table, [&](const auto& row) {
                return std::ranges::min(row) > radius;
              }));
  }
}

TEST(Condense, KeepsAllTheWeightWhenItMustSample) {
  Instance instance = test::Clumps(1, 100, 2000, 3);
  instance.problem = DynamicCoverage{1, 2};
  Bench bench(std::move(instance));
  const StepReach step = ReachOf(bench)[0];
  const Incidence whole =
      Condense(step.reach, Numbers(100), step.demands, kMostEntries, bench.stop);
  const Incidence sample =
      Condense(step.reach, Numbers(100), step.demands, whole.entries / 5, bench.stop);
  EXPECT_LT(sample.entries, whole.entries / 4);
  EXPECT_EQ(std::reduce(sample.weights.begin(), sample.weights.end()), 2000 - step.beyond.size());
}

}  // namespace

}  // namespace relocus::covering
