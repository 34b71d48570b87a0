// The Lagrangian bounds of k-median, with and without rank weights.
#include "solvers/engines/k_median/branch_and_bound.h"
#include "solvers/engines/k_median/first_plan.h"
#include "solvers/engines/k_median/fleet/pricing.h"
#include "solvers/engines/k_median/ordered/step_bound.h"
#include "solvers/engines/k_median/root_bound.h"
#include "solvers/engines/k_median/windows.h"
#include "solvers/papers/flow_rounding/linear_program.h"
#include "tests/support/bounds.h"

namespace relocus::k_median {
namespace {

using test::Bench;
using test::MakeStep;
using test::Seeds;

Relaxation Start(const Model& model, Team& team) {
  Plan plan = SpreadPlan(model);
  if (model.has_origins()) std::iota(plan[0].begin(), plan[0].end(), 0);
  const CostedPlan costed = CostPlan(model, std::move(plan), team);
  return StartRelaxation(model, costed, costed);
}

// Replaces each multiplier, potential and opening at this chance.
Relaxation Scrambled(Relaxation relaxation, const Model& model, double optimum, double chance,
                     Bench& bench) {
  const double typical = std::min(optimum * model.scale(), model.forbidden()) / 2;
  const auto scramble = [&](auto& value, double size) {
    if (Uniform(bench.random) < chance) value = bench.DrawSigned(size);
  };
  for (Lanes& lanes : relaxation.multipliers) {
    for (float& multiplier : lanes.at) scramble(multiplier, typical);
  }
  for (CoreLayer& layer : relaxation.layers) {
    for (CoreSite& site : layer.sites) {
      scramble(site.in, typical);
      scramble(site.out, typical);
      scramble(site.open, 1);
    }
  }
  // This cap is how the existing facilities enter the relaxation.
  CapMultipliers(model, relaxation);
  return relaxation;
}

double BoundOf(const Model& model, const Relaxation& relaxation, Team& team) {
  return model.ObjectiveBound(PriceAll(model, WidestLimits(model), relaxation, team).bound);
}

// The best of some bounds, at the best multipliers and at others, from near those to anything.
double BestOfMany(const Model& model, double optimum, Bench& bench) {
  Relaxation best = Start(model, bench.team);
  double bound = RaiseBound(model, optimum, 0, best, bench.team);
  for (const double chance : {0.03, 0.1, 0.3, 1.0, 1.0}) {
    bound =
        std::max(bound, BoundOf(model, Scrambled(best, model, optimum, chance, bench), bench.team));
  }
  return bound;
}

// `multipliers` is by step and client, beyond what the client pays at its nearest site.
double BoundAt(Instance instance, const std::vector<std::vector<double>>& multipliers) {
  Bench bench(std::move(instance));
  const ClientIndex index(bench.instance, *bench.distances, bench.team);
  const Model model(index, {}, bench.team);
  Relaxation relaxation = Start(model, bench.team);
  for (int t = 0; t < multipliers.size(); ++t) {
    const Block& block = index.blocks()[t];
    for (int lane = 0; lane < block.size; ++lane)
      relaxation.multipliers[t][lane] = multipliers[t][block.clients[lane]] * model.scale();
  }
  return BoundOf(model, relaxation, bench.team);
}

// Clients at 0, 2 and 10, and one facility at 0 or 10. The optimum is 12.
Instance ThreeClients() {
  return {test::Line({0, 2, 10}), {MakeStep({0, 1, 2}, {0, 2})}, DynamicKMedian{1}};
}

TEST(KMedianBound, OfOneStepByHand) {
  // The nearest sites cost 2, the multipliers add up to 15, and the sites save 4 + 3 and 8.
  EXPECT_NEAR(BoundAt(ThreeClients(), {{4, 3, 8}}), 2 + 15 - 8, 1e-9);
}

TEST(KMedianBound, OfAMoveByHand) {
  // The one client goes from 0 to 10, and following it costs 5.
  const Instance instance{
      test::Line({0, 10}), {MakeStep({0}, {0, 1}), MakeStep({1}, {0, 1})}, DynamicKMedian{1, 0.5}};
  // Staying saves one multiplier, and following both.
  EXPECT_NEAR(BoundAt(instance, {{4}, {4}}), 8 - 4, 1e-5);
  EXPECT_NEAR(BoundAt(instance, {{8}, {8}}), 16 - (16 - 5), 1e-5);
}

TEST(KMedianBound, ConvergesWhereMovesCostNextToNothing) {
  Instance instance = test::CityKMedian(1, 3000, 200, 4, 12);
  double& weight = std::get<DynamicKMedian>(instance.problem).movement_weight = 0;
  const double unlinked = test::SolveWith("auto", instance, test::ToGap(0.001)).lower_bound;
  weight = 1e-6;
  Bench bench(std::move(instance));
  const ClientIndex index(bench.instance, *bench.distances, bench.team);
  const Model model(index, {}, bench.team);
  Relaxation relaxation = Start(model, bench.team);
  EXPECT_GT(RaiseBound(model, 0.995 * unlinked, 0, relaxation, bench.team), 0.97 * unlinked);
}

TEST(KMedianBound, HoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(900); ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(test::PerhapsSparse(
                    seed % 4 == 0 ? test::SmallMobile(seed) : test::SmallKMedian(seed), seed),
                seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity || !RankWeightsOf(bench.instance.problem).empty()) continue;
    const ClientIndex index(bench.instance, *bench.distances, bench.team);
    tally.Check(BestOfMany(Model(index, {}, bench.team), optimum, bench), optimum);
  }
  EXPECT_GT(tally.close(), 300);
}

TEST(KMedianBound, HoldsUnderFleetRulesAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(900); ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(test::WithFleetRules(test::SmallKMedian(seed), seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    const ClientIndex index(bench.instance, *bench.distances, bench.team);
    tally.Check(BestOfMany(Model(index, {}, bench.team), optimum, bench), optimum);
  }
  EXPECT_GT(tally.close(), 300);
}

TEST(OrderedBound, OfABoxByHand) {
  // Only the farthest client counts, and in the box it is from 3 to 7 away: 3, and then the excess
  // over 3 of each distance above 7. Each client can avoid that.
  Bench bench(ThreeClients());
  Costing costing;
  AddStep({3, 0, {{1, 1}}}, {{3, 7}}, costing);
  const ClientIndex index(bench.instance, *bench.distances, bench.team);
  const Model model(index, std::move(costing), bench.team);
  Relaxation relaxation = Start(model, bench.team);
  for (int lane = 0; lane < 3; ++lane) relaxation.multipliers[0][lane] = 2 * model.scale();
  // The site at 0 saves two of the three multipliers.
  EXPECT_NEAR(BoundOf(model, relaxation, bench.team), 3 + 6 - 4, 1e-9);
}

TEST(OrderedBound, OfTheWeakerHalfOfAnyBoxHoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(test::SmallOrderedKMedian(seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    const std::vector<Ranks> ranks = RanksOf(bench.instance, bench.stop);
    if (optimum == kInfinity || ranks[0].tiers.empty()) continue;
    const ClientIndex index(bench.instance, *bench.distances, bench.team);
    const double at = Uniform(bench.random) * optimum / ranks[0].MeanWeight() / ranks[0].demand;
    double weaker = kInfinity;
    for (const Box& half : SplitBox(Box(ranks[0].tiers.size()), 0, at, /*whole=*/false)) {
      Costing costing;
      for (const Ranks& step : ranks)
        AddStep(step, costing.shapes.empty() ? half : Box(step.tiers.size()), costing);
      weaker = std::min(weaker,
                        BestOfMany(Model(index, std::move(costing), bench.team), optimum, bench));
    }
    tally.Check(weaker, optimum);
  }
  EXPECT_GT(tally.close(), 20);
}

TEST(OrderedBound, StepByStepHoldsAtAnySiteCostsOfMoves) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    const Instance plain = test::SmallOrderedKMedian(seed);
    Bench bench(seed % 4 < 2 ? plain : test::WithFleetRules(plain, seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    const ClientIndex index(bench.instance, *bench.distances, bench.team);
    const Model model(index, {}, bench.team);
    if (!model.linked()) continue;
    const Relaxation relaxation =
        Scrambled(Start(model, bench.team), model, optimum, seed % 2 == 0 ? 0.1 : 1, bench);
    StepBounds bounds(model, RanksOf(bench.instance, bench.stop),
                      SiteCostsOfMoves(model, relaxation, bench.team), bench.team);
    const Result known = test::SolveWith("auto", bench.instance, test::ToGap(0));
    for (int round = 0; round < 3; ++round) bounds.Refine(known.plan->solution, 0, bench.team);
    tally.Check(bounds.bound(), optimum);
  }
  EXPECT_GT(tally.close(), 10);
}

TEST(WindowBound, HoldsAtAnyPotentials) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    const Instance plain =
        seed % 5 == 0 ? test::RaggedKMedian(seed, 5, 6, 2) : test::SmallKMedian(seed);
    Bench bench(seed % 4 < 2 ? plain : test::WithFleetRules(plain, seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    const ClientIndex index(bench.instance, *bench.distances, bench.team);
    const Model model(index, {}, bench.team);
    if (!model.linked()) continue;
    Relaxation root = Start(model, bench.team);
    RaiseBound(model, optimum, 0, root, bench.team);
    if (seed % 2 == 0) root = Scrambled(root, model, optimum, 0.1, bench);
    const Result first = test::SolveWith("auto", bench.instance, test::ToGap(1));
    Windows windows(model, root, ToPlan(model, first.plan->solution), 1 + seed % 3, bench.team);
    windows.Advance(50, bench.team);
    tally.Check(windows.bound(), optimum);
  }
  EXPECT_GT(tally.close(), 100);
}

TEST(WindowBound, ClosesMuchOfWhatTheRootLeavesOnALongHorizon) {
  Bench bench(test::RaggedKMedian(0, 12, 36, 2));
  const double optimum = test::BruteForce(bench.instance);
  const ClientIndex index(bench.instance, *bench.distances, bench.team);
  const Model model(index, {}, bench.team);
  const SearchResult root = Minimise(
      model, {.cutoff = [](double best) { return best; }, .most_nodes = 0}, nullptr, 0, bench.team);
  ASSERT_LT(root.bound, 0.99 * optimum);
  Windows windows(model, root.root, root.best.plan, /*width=*/3, bench.team);
  windows.Advance(200, bench.team);
  EXPECT_GT(windows.bound(), (root.bound + optimum) / 2);
  EXPECT_LE(windows.bound(), optimum);
}

double FlowRoundingBound(Bench& bench, std::vector<std::vector<double>> reaches, Duals dual) {
  const ClientIndex index(bench.instance, *bench.distances, bench.team);
  const Model model(index, {}, bench.team);
  const WarmStart start{test::SolveWith("auto", bench.instance, test::ToGap(1)).plan->solution,
                        std::move(reaches), std::vector<CoreLayer>(model.layer_count())};
  return LpBound(model, papers::flow_rounding::Guess(bench.instance), start, dual);
}

TEST(FlowRoundingBound, ByHand) {
  Bench bench(ThreeClients());
  // The sites save 4 + 3 and 8.
  EXPECT_NEAR(FlowRoundingBound(bench, {{4, 5, 8}}, [](int /*row*/) { return 0; }), 17 - 8, 1e-9);
}

TEST(FlowRoundingBound, HoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    Bench bench(test::CityKMedian(seed, 6, 4, 1 + seed % 3, 1 + seed % 2), seed);
    const double optimum = test::BruteForce(bench.instance);
    std::vector<std::vector<double>> reaches;
    for (const Step& step : bench.instance.steps) {
      const std::vector<double> table = WholeServiceTable(*bench.distances, step);
      std::vector<double>& own = reaches.emplace_back();
      // The distance to some site, which is where the best multipliers lie.
      for (size_t j = 0; j < step.clients.size(); ++j)
        own.push_back(table[bench.random() % 4 * step.clients.size() + j]);
    }
    std::vector<double> duals(500);
    for (double& dual : duals) dual = bench.DrawSigned(seed % 4 < 2 ? 1e-4 : 0.3);
    tally.Check(FlowRoundingBound(bench, reaches, [&](int row) { return duals.at(row); }), optimum);
  }
  EXPECT_GT(tally.close(), 10);
}

}  // namespace
}  // namespace relocus::k_median
