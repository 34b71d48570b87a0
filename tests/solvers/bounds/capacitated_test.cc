// The bounds under capacities at any multipliers, and the short cuts that only large steps take.
#include "solvers/engines/capacitated/fleet/model.h"
#include "solvers/engines/capacitated/step/ascent.h"
#include "solvers/engines/capacitated/step/search.h"
#include "solvers/math/simplex.h"
#include "tests/support/bounds.h"
#include "tests/support/random_capacities.h"

namespace relocus::capacitated {
namespace {

using test::Bench;
using test::Seeds;

struct Steps : Bench {
  explicit Steps(Instance given, uint64_t seed = 0) : Bench(std::move(given), seed) {
    for (int s = 0; s < instance.steps.size(); ++s) models.push_back(ModelOfStep(index, s));
  }

  std::vector<double> DrawMultipliers(const StepModel& model, double total) {
    std::vector<double> multipliers;
    multipliers.reserve(model.client_count());
    for (int j = 0; j < model.client_count(); ++j)
      multipliers.push_back(std::min(DrawSigned(total * model.shares[j]), model.unserved[j]));
    return multipliers;
  }

  const k_median::ClientIndex index{instance, *distances, team};
  std::vector<StepModel> models;
};

double BoundAt(const StepModel& model, std::vector<double> multipliers, int steps, Stop& stop) {
  Node node{.choices = model.choices,
            .duals = std::make_shared<DualState>(DualState{std::move(multipliers)})};
  const double ruled_out = Ascent(model, stop).Run(node, model.dearest, steps);
  return std::min(node.bound, ruled_out);
}

// Clients of sizes 2 and 3 stand at the first site, which holds 4. The other is 10 away.
TEST(CapacitatedBound, IsWhatTheKnapsacksLeaveOfTheMultipliers) {
  Step step = test::MakeStep({0, 0}, {0, 1});
  step.sizes = {2, 3};
  for (const bool split : {false, true}) {
    Steps bench({test::Line({0, 10}),
                 {step},
                 DynamicKMedian{.k = 2, .capacities = Capacities{{4}, {}, split}}});
    // Of 9 + 9, the first site saves 9 with one client, or 9 + 6 with two thirds of the other.
    EXPECT_NEAR(BoundAt(bench.models[0], {9, 9}, 0, bench.stop), split ? 3 : 9, 1e-6);
  }
}

TEST(CapacitatedBound, OfWarehousesHoldsAtAnyMultipliers) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(1500); ++seed) {
    SCOPED_TRACE(seed);
    Steps bench(test::SmallCapacitated("dynamic_facility_location", seed % 2 == 0, seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    for (const int steps : {0, 0, 30}) {
      const StepModel& model = bench.models[0];
      tally.Check(BoundAt(model, bench.DrawMultipliers(model, optimum), steps, bench.stop),
                  optimum);
    }
  }
  EXPECT_GT(tally.close(), 200);
}

TEST(CapacitatedBound, OfAFleetHoldsAtAnyMultipliersAndPotentials) {
  test::Tally tally;
  for (int seed = 0; seed < Seeds(1500); ++seed) {
    SCOPED_TRACE(seed);
    Steps bench(test::SmallCapacitated("dynamic_k_median", seed % 2 == 0, seed), seed);
    const double optimum = test::BruteForce(bench.instance);
    if (optimum == kInfinity) continue;
    const FleetModel fleet(bench.index, bench.models, bench.stop);
    const double share = optimum / bench.models.size();
    for (int draw = 0; draw < 5; ++draw) {
      k_median::Relaxation relaxation{std::vector<k_median::Lanes>(fleet.block_count())};
      for (const k_median::Layer& layer : fleet.layers()) {
        const int site = bench.random() % layer.sites.size();
        relaxation.layers.push_back({{{site, 0, 1, bench.DrawSigned(0.1 * share * fleet.scale()),
                                       bench.DrawSigned(0.1 * share * fleet.scale())}}});
      }
      for (int s = 0; s < bench.models.size(); ++s)
        fleet.SetMultipliers(bench.DrawMultipliers(bench.models[s], share), s, relaxation);
      const double bound =
          k_median::PriceAll(fleet, k_median::WidestLimits(fleet), relaxation, bench.team).bound;
      if (optimum > 0) tally.Check(fleet.ObjectiveBound(bound), optimum);
    }
  }
  EXPECT_GT(tally.close(), 50);
}

Instance Town(bool split, int seed) {
  Instance instance = test::CityCapacitated("dynamic_k_median", split, 200 + seed % 50, 40, 8);
  instance.steps.resize(1);
  Step& step = instance.steps[0];
  std::mt19937_64 random(seed);
  double total = 0;
  for (size_t j = 0; j < step.clients.size(); ++j) total += step.sizes.emplace_back(random() % 9);
  if (!split && !step.demands.empty()) step.demands[seed % step.demands.size()] = 0;
  test::CapacitiesIn(instance) = Capacities{{total / 7.5}, {seed % 3 * total / 18}, split};
  return instance;
}

// A table that is not stored passes over blocks of clients, and a list stops at a margin.
TEST(CapacitatedBound, ASiteSavesAsMuchFromItsListAsFromAllClients) {
  int short_lists = 0;
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    Steps bench(Town(/*split=*/seed % 2 == 0, seed), seed);
    StepModel model = bench.models[0];
    model.table = std::make_shared<CostTable>(bench.index, 0, /*stored=*/false);
    std::vector<double> multipliers;
    multipliers.reserve(model.client_count());
    for (const double share : model.shares)
      multipliers.push_back(0.1 * model.dearest * share * (Uniform(bench.random) - 0.1));
    const NearClients lists(model, multipliers, multipliers, !model.split);
    ColumnScratch scratch;
    Knapsack knapsack;
    std::vector<NearClient> near;
    for (int site = 0; site < model.site_count(); ++site) {
      const Room room = model.rooms[site];
      const Knapsack::Unlisted unlisted = lists.List(site, room, scratch, near);
      short_lists += unlisted.margin > 0 && unlisted.margin < kInfinity ? 1 : 0;
      const double listed = RelaxSite(model, near, unlisted, room, multipliers, knapsack);
      const double listed_whole = knapsack.Branch(100000);
      const Column all = bench.models[0].table->Of(site, scratch);
      near.clear();
      for (size_t c = 0; c < all.size(); ++c) near.push_back({all.clients[c], all.costs[c]});
      ASSERT_NEAR(listed, RelaxSite(model, near, {}, room, multipliers, knapsack),
                  1e-12 * model.dearest);
      ASSERT_GE(listed_whole, knapsack.Branch(100000) - 1e-12 * model.dearest);
    }
  }
  EXPECT_GT(short_lists, 300);
}

double TransportBySimplex(const StepModel& model, std::span<const int> sites, Stop& stop) {
  Simplex program(stop);
  for (int j = 0; j < model.client_count(); ++j) program.AddRow(1, 1, {});
  ColumnScratch scratch;
  for (const int site : sites) {
    const int row = program.AddRow(model.rooms[site].least, model.rooms[site].most, {});
    const Column column = model.table->Of(site, scratch);
    for (size_t c = 0; c < column.size(); ++c) {
      const int j = column.clients[c];
      program.AddColumn(column.costs[c], 0, 1, {{j, 1}, {row, model.sizes[j]}});
    }
  }
  program.Solve();
  return program.objective();
}

// With more facilities than a client has arcs, and limits that send clients past their nearest.
TEST(Transport, CostsWhatTheSimplexMethodFindsFromAnyPrices) {
  for (int seed = 0; seed < Seeds(40); ++seed) {
    SCOPED_TRACE(seed);
    Steps bench(Town(/*split=*/true, seed), seed);
    StepModel model = bench.models[0];
    if (seed % 2 == 0) model.table = std::make_shared<CostTable>(bench.index, 0, /*stored=*/false);
    std::vector<int> sites;
    std::vector<double> prices;
    for (int site = 0; site < 20; ++site) {
      sites.push_back(site);
      prices.push_back(seed % 4 < 2 ? 0 : bench.DrawSigned(10));
      const double share = site == seed % 20 ? 0.43 : 0.03;
      model.rooms[site] = {seed % 3 * 0.45 * share * model.total_size,
                           (1 + seed % 5 * 0.1) * share * model.total_size};
    }
    const Transport transport = SolveTransport(model, sites, prices, bench.stop);
    const double optimum = TransportBySimplex(model, sites, bench.stop);
    ASSERT_NEAR(transport.cost, optimum, 1e-7 * optimum);
  }
}

// The evaluator checks what the neighbourhoods splice together, of parts of clients too.
TEST(Neighbourhoods, ImproveAPoorPlanAndKeepItFeasible) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = Town(/*split=*/seed % 2 == 0, seed);
    auto& problem = std::get<DynamicKMedian>(instance.problem);
    problem = {.k = 7,
               .existing_points = {instance.steps[0].sites()[0]},
               .capacities = problem.capacities};
    if (seed % 4 < 2) problem.unserved_cost = 15;
    Steps bench(instance, seed);
    const StepModel& model = bench.models[0];
    const Layout poor = Planner(model, seed, bench.stop).Assign({0, 1, 2, 3, 4, 5, 6, 7}, {});
    ASSERT_TRUE(poor.feasible());
    Tree tree(model, GuessMultipliers(model, poor), 1 << 20, seed, bench.stop);
    tree.Advance({}, bench.team);
    Layout best = poor;
    Neighbourhoods neighbourhoods(model, seed, bench.stop);
    Team team(2, bench.stop);
    for (int round = 0; round < 10; ++round) {
      const std::optional<Layout> better = neighbourhoods.Improve(best, tree.root(), team);
      if (!better) continue;
      EXPECT_LT(better->cost, best.cost);
      best = *better;
      StepSolution step{{best.sites.begin(), best.sites.end()}};
      std::ranges::sort(step.facilities, std::greater<>());
      WriteAssignment(model, instance.steps[0], best, step);
      const Evaluation price = test::Price(instance, {{step}});
      ASSERT_TRUE(price.feasible()) << price.violations[0].message;
      EXPECT_NEAR(price.costs.total(), best.cost, 1e-9 * best.cost);
    }
    EXPECT_LT(best.cost, 0.95 * poor.cost);
  }
}

}  // namespace
}  // namespace relocus::capacitated
