// The claims of Deng, Li and Rabani, section 2.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "solvers/engines/k_median/ordered/ranks.h"
#include "solvers/papers/flow_rounding/dependent_rounding.h"
#include "solvers/papers/flow_rounding/guess_order.h"
#include "solvers/papers/flow_rounding/linear_program.h"
#include "solvers/papers/flow_rounding/network.h"
#include "solvers/registry.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/fractional_instances.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::papers::flow_rounding {
namespace {

using test::MakeStep;

constexpr double kUnit = kWhole;

// An instance with a fractional solution, filtered.
struct Prepared {
  explicit Prepared(Instance given)
      : instance(std::move(given)), distances(MakeDistances(instance, stop)) {}

  double SolveProgram() {
    Team team(1, stop);
    const k_median::ClientIndex index(instance, *distances, team);
    Stop unheeded;
    Incumbent incumbent(instance, *distances, unheeded, {}, {});
    const LpSolution lp =
        SolveLp(k_median::Model(index, {}, team), Guess(instance),
                k_median::FindWarmStart({instance, *distances, incumbent, stop}), 0);
    Filter(lp.fractional);
    return lp.bound;
  }

  // The lemmas hold for every feasible solution. This one is a mean of plans that differ a little.
  void MixPlans(int k, std::mt19937_64& random) {
    constexpr int kPlans = 6;
    const int sites = instance.steps[0].sites().size();
    const int steps = instance.steps.size();
    FractionalOf<double> mix{std::vector(steps, std::vector<double>(sites)),
                             std::vector<std::vector<MoveOf<double>>>(steps - 1)};
    for (int f = 0; f < k; ++f) {
      const int home = random() % sites;
      for (int plan = 0; plan < kPlans; ++plan) {
        for (int t = 0, before = 0; t < steps; ++t) {
          const int site = random() % 5 == 0 ? random() % sites : home;
          mix.open[t][site] += 1.0 / kPlans;
          if (t > 0) mix.moves[t - 1].push_back({before, site, 1.0 / kPlans});
          before = site;
        }
      }
    }
    Filter(MakeExact(k, mix));
  }

  void Filter(Fractional given) {
    fractional = std::move(given);
    for (size_t t = 0; t < instance.steps.size(); ++t)
      layers.push_back(FilterAndMatch(*distances, instance.steps[t], fractional.open[t], stop));
  }

  double Moved(int t, int from, int to) const {
    return distances->Between(instance.steps[t].sites()[from], instance.steps[t + 1].sites()[to]);
  }

  double FractionalMovement() const {
    double total = 0;
    for (int t = 0; t < fractional.moves.size(); ++t) {
      for (const auto [from, to, amount] : fractional.moves[t])
        total += Moved(t, from, to) * amount / kUnit;
    }
    return total;
  }

  double TotalOfAverages() const {
    double total = 0;
    for (const Filtered& layer : layers)
      total += std::accumulate(layer.averages.begin(), layer.averages.end(), 0.0);
    return total;
  }

  // The mean over many roundings, less four standard errors.
  double LeastLikelyMovement(std::mt19937_64& random) {
    constexpr int kRoundings = 400;
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < kRoundings; ++i) {
      const auto sites = RoundThroughNetwork(fractional, layers, random, stop);
      double total = 0;
      for (int t = 0; t + 1 < sites.size(); ++t) total += BestMatching(t, sites[t], sites[t + 1]);
      sum += total;
      squares += total * total;
    }
    const double mean = sum / kRoundings;
    return mean - 4 * std::sqrt(std::max(squares / kRoundings - mean * mean, 0.0) / kRoundings);
  }

  double BestMatching(int t, const std::vector<int>& from, std::vector<int> to) const {
    double least = kInfinity;
    std::ranges::sort(to);
    do {
      double total = 0;
      for (size_t f = 0; f < from.size(); ++f) total += Moved(t, from[f], to.at(f));
      least = std::min(least, total);
    } while (std::next_permutation(to.begin(), to.end()));
    return least;
  }

  Stop stop;
  const Instance instance;
  const std::unique_ptr<Distances> distances;
  Fractional fractional;
  std::vector<Filtered> layers;
};

// Four sites, and a client between each two. With k = 2 the LP opens half of each site and pays 6
// a step, but any two sites leave one client 3 away, which makes 8.
Instance Tetrahedron(int steps) {
  Graph graph{10};
  std::vector<Point> clients;
  for (Point a = 0; a < 4; ++a) {
    for (Point b = 0; b < a; ++b) {
      clients.push_back(4 + clients.size());
      graph.tails.insert(graph.tails.end(), {a, b});
      graph.heads.insert(graph.heads.end(), 2, clients.back());
    }
  }
  graph.lengths.assign(12, 1);
  return {{graph}, std::vector(steps, MakeStep(clients, {0, 1, 2, 3})), DynamicKMedian{2, 1}};
}

TEST(FlowRounding, RoundsAProgramThatIsReallyFractional) {
  Prepared prepared(Tetrahedron(3));
  EXPECT_NEAR(prepared.SolveProgram(), 18, 18 * kLpGap);
  for (const auto& open : prepared.fractional.open) EXPECT_THAT(open, testing::Each(kWhole / 2));
  EXPECT_EQ(test::BruteForceMedian(prepared.instance), 24);
  std::set<std::vector<uint32_t>> plans;
  for (int seed = 0; seed < 20; ++seed) {
    SolveSettings settings = test::ToGap(0);
    settings.seed = seed;
    const Result result = test::SolveWith("flow-rounding", prepared.instance, settings);
    EXPECT_GE(result.plan->objective(), 24);
    plans.insert(result.plan->solution.steps[0].facilities);
  }
  EXPECT_GT(plans.size(), 2);
}

TEST(FlowRounding, TakesSubnormalDemands) {
  const Instance instance{
      test::Line({0, 4, 10, 12, 13, 30}),
      {test::MakeStep({0, 1, 2, 3, 4, 5}, {0, 2, 3, 5}, {1, 1, 5e-324, 5e-324, 1, 1})},
      MobileFacilityLocation{{5}}};
  EXPECT_EQ(test::ExpectFactor("flow-rounding", instance, 10), 18 + 12 + 8 + 1 + 18);
}

TEST(FlowRounding, TheProgramsSolutionCostsWhatItsBoundSays) {
  for (int seed = 0; seed < test::Seeds(20); ++seed) {
    Instance instance =
        seed % 2 == 0 ? test::CityKMedian(seed, 60, 14, 3, 3) : test::RaggedKMedian(seed, 12, 3, 3);
    for (Step& step : instance.steps) step.demands.clear();
    Prepared prepared(instance);
    const double bound = prepared.SolveProgram();
    const double value =
        prepared.TotalOfAverages() +
        std::get<DynamicKMedian>(instance.problem).movement_weight * prepared.FractionalMovement();
    EXPECT_LE(bound, test::BruteForceMedian(instance));
    EXPECT_NEAR(value, bound, 1.1 * kLpGap * bound) << seed;
  }
}

TEST(FlowRounding, Lemma4) {
  std::mt19937_64 random(1);
  int fractional_bundles = 0;
  for (int seed = 0; seed < test::Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Prepared prepared(test::CityKMedian(seed, 40, 40, 1, 6));
    prepared.MixPlans(6, random);
    const Step& step = prepared.instance.steps[0];
    const auto& [averages, centres, pairs] = prepared.layers[0];
    const auto apart = [&](int a, int b) {
      return prepared.distances->Between(step.clients[a], step.clients[b]);
    };
    std::set<int> bundled;
    for (const Centre& centre : centres) {
      for (const Centre& other : centres) {
        const double bar = 4 * std::max(averages[centre.client], averages[other.client]);
        ASSERT_TRUE(&other == &centre || apart(centre.client, other.client) > bar) << "part 1";
      }
      int64_t volume = 0;
      for (const auto [site, amount] : centre.bundle) {
        volume += amount;
        ASSERT_TRUE(bundled.insert(site).second) << "part 4";
      }
      ASSERT_TRUE(2 * volume >= kWhole && volume <= kWhole) << "part 3";
      fractional_bundles += volume < kWhole ? 1 : 0;
    }
    for (int j = 0; j < averages.size(); ++j) {
      bool has_proxy = false;
      for (const Centre& centre : centres)
        has_proxy |=
            averages[centre.client] <= averages[j] && apart(j, centre.client) <= 4 * averages[j];
      ASSERT_TRUE(has_proxy) << "part 2";
    }
  }
  EXPECT_GT(fractional_bundles, 50);
}

TEST(FlowRounding, RoundingKeepsEveryLinksMarginalAndEveryNodesBalance) {
  constexpr int kRoundings = 4000;
  std::mt19937_64 random(2);
  Stop stop;
  for (int trial = 0; trial < 5; ++trial) {
    // Ten paths of a half or a sixth each, from node 0 through three layers to node 10.
    std::map<std::pair<int, int>, int64_t> flows;
    for (int path = 0; path < 10; ++path) {
      for (int layer = 0, node = 0; layer < 4; ++layer) {
        const int next = 1 + 3 * layer + (layer < 3 ? random() % 3 : 0);
        flows[{std::exchange(node, next), next}] += kWhole / (path < 4 ? 2 : 6);
      }
    }
    std::map<std::pair<int, int>, double> means;
    for (int i = 0; i < kRoundings; ++i) {
      Network network(11);
      for (const auto& [ends, flow] : flows)
        boost::add_edge(ends.first, ends.second, Link{flow}, network);
      RoundDependently(network, random, stop);
      std::vector<int64_t> balance(11);
      for (const auto& [ends, flow] : flows) {
        const int64_t rounded = network[boost::edge(ends.first, ends.second, network).first].flow;
        ASSERT_TRUE(rounded % kWhole == 0 && std::abs(rounded - flow) < kWhole);
        balance[ends.first] += rounded - flow;
        balance[ends.second] -= rounded - flow;
        means[ends] += rounded / kUnit / kRoundings;
      }
      ASSERT_THAT(balance, testing::Each(0));
    }
    for (const auto& [ends, flow] : flows)
      EXPECT_NEAR(means[ends], flow / kUnit, 4 * 0.5 / std::sqrt(kRoundings));
  }
}

TEST(FlowRounding, Lemma5) {
  std::mt19937_64 random(3);
  for (int seed = 0; seed < test::Seeds(24); ++seed) {
    SCOPED_TRACE(seed);
    const int steps = 2 + seed % 3;
    // Few clients keep the second bound from being slack.
    Prepared prepared(test::CityKMedian(seed, 7, 7, steps, 4));
    prepared.MixPlans(4, random);
    const double rerouting = steps == 2 ? 0 : 6 * prepared.TotalOfAverages();
    EXPECT_LE(prepared.LeastLikelyMovement(random),
              prepared.FractionalMovement() + rerouting + 1e-9);
  }
}

// With h = 0, and in the steps that are rerouted too. A town without a facility would break it.
TEST(FlowRounding, Lemma6) {
  constexpr int kRoundings = 50;
  std::mt19937_64 random(5);
  for (int seed = 0; seed < test::Seeds(3); ++seed) {
    Instance instance = test::MakeTowns({.count = 12, .steps = 4, .empty = 4}, seed);
    instance.problem = DynamicKMedian{12, 1e-6};
    Prepared prepared(instance);
    prepared.SolveProgram();
    double mean = 0;
    for (int t = 0; t < 4; ++t) {
      ASSERT_THAT(prepared.fractional.open[t], testing::Contains(kWhole / 2));
      const auto rows = test::ServiceDistances(instance, t);
      for (int i = 0; i < kRoundings; ++i) {
        const std::vector<int> open =
            RoundThroughNetwork(prepared.fractional, prepared.layers, random, prepared.stop)[t];
        for (const std::vector<double>& row : rows)
          mean += row[std::ranges::min(open, {}, [&](int site) { return row[site]; })] / kRoundings;
      }
    }
    EXPECT_LE(mean, 41.33 * prepared.TotalOfAverages()) << seed;
  }
}

// Centres 0 and 1 are a pair, but 1 is nearer to a third, which has no bundle here.
TEST(FlowRounding, ReroutingPrefersTheNeighboursBundle) {
  const int64_t half = kWhole / 2;
  Filtered layer{{}, {{0, 1, {{0, half}}}, {1, 2, {{1, half}}}, {2, 1, {}}}, {{0, 1}, {2}}};
  const Fractional fractional{
      std::vector(3, std::vector{half, half}),
      std::vector(2, std::vector<MoveOf<int64_t>>{{0, 0, half}, {1, 1, half}})};
  const auto share_at_first = [&] {
    std::mt19937_64 random(4);
    Stop stop;
    double share = 0;
    for (int i = 0; i < 2000; ++i)
      share += RoundThroughNetwork(fractional, std::vector(3, layer), random, stop)[1].at(0) == 0
                   ? 0.0005
                   : 0;
    return share;
  };
  EXPECT_NEAR(share_at_first(), 0.25, 0.04);
  layer.centres[1].neighbour = 0;
  EXPECT_NEAR(share_at_first(), 0.5, 0.04);
}

double ReducedCost(const Guess& guess, const k_median::Profile& profile) {
  double cost = 0;
  for (const auto& trip : profile.trips()) cost += trip.demand * guess.Cost(0, trip.distance);
  return cost;
}

bool CostsNeverFall(const Guess& guess, double longest) {
  std::vector<double> costs(120);
  for (int i = 0; i < 120; ++i) costs[i] = guess.Cost(0, longest * i / 100);
  return std::ranges::is_sorted(costs);
}

// One step under rank weights, and its optimal plan.
struct Ordered : Prepared {
  Ordered(int seed, const std::vector<double>& weights) : Prepared(Make(seed, weights)) {}

  // For odd seeds one client is far away and very light.
  static Instance Make(int seed, const std::vector<double>& weights) {
    Instance made = test::CityKMedian(seed, 40, 10, 1, 2);
    std::get<DynamicKMedian>(made.problem).rank_weights = {weights};
    if (seed % 2 == 1) {
      std::get<Vectors>(made.space.kind).coordinates[2 * made.steps[0].clients.back()] = 1e7;
      made.steps[0].demands.back() = 1e-9;
    }
    return made;
  }

  const std::shared_ptr<const CheckedPlan> best =
      test::SolveWith("auto", instance, test::ToGap(0)).plan;
  const double optimum = best->objective();
  const k_median::Profile profile{*distances, instance.steps[0], best->solution.steps[0]};
};

TEST(FlowRounding, TheRightGuessPricesItsPlanWithinTheBucketsError) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    const Ordered ordered(seed, {9, 5, 5, 2, 2, 2, 1});
    const double delta = std::array{0.1, 0.01, 1e-9}[seed % 3];
    const Guess guess =
        Guess::Fit(ordered.instance, *ordered.distances, ordered.best->solution, delta);
    EXPECT_GE(ReducedCost(guess, ordered.profile) * (1 + delta) * (1 + 1e-9), ordered.optimum);
    EXPECT_LE(ReducedCost(guess, ordered.profile), (1 + delta) * (1 + 1e-9) * ordered.optimum);
    // The proof charges an optimal plan's longest distances in full.
    const double longest = 1.001 * ordered.profile.Threshold(1);
    EXPECT_EQ(guess.Cost(0, longest), 9 * longest);
    EXPECT_TRUE(CostsNeverFall(guess, longest));
  }
}

// What the proof needs of a guess: it prices the optimum no higher than it is, and it charges in
// full for distances that the optimum could not afford.
TEST(FlowRounding, AUsefulGuessComesAfterAsManyAsTheRangeHasHalvings) {
  for (int seed = 0; seed < 10; ++seed) {
    const Ordered ordered(seed, {1, 1, 1, 0});
    GuessOrder order(ordered.instance, 0.1, /*low=*/0, 1e6 * ordered.optimum);
    const double far = 2.001 * ordered.optimum / 3;
    bool found = false;
    for (int i = 0; i < 21 && !found; ++i) {
      const Guess guess = order.Next().value();
      found = ReducedCost(guess, ordered.profile) <= 1.11 * ordered.optimum &&
              guess.Cost(0, far) == far;
    }
    EXPECT_TRUE(found) << seed;
  }
}

TEST(FlowRounding, TheGuessesEndAfterOneThatIsRightWithinDelta) {
  constexpr double kDelta = 0.25;
  const Ordered ordered(0, {4, 4, 2, 2, 2, 1});
  GuessOrder order(ordered.instance, kDelta, ordered.optimum / 2, 3 * ordered.optimum);
  int count = 0;
  int right = 0;
  while (const std::optional<Guess> guess = order.Next()) {
    ASSERT_LT(++count, 10'000);
    ASSERT_TRUE(CostsNeverFall(*guess, ordered.profile.Threshold(1)));
    const auto weight = [&](double count_of_units, double stretch) {
      const double distance = stretch * ordered.profile.Threshold(count_of_units);
      return guess->Cost(0, distance) / distance;
    };
    ASSERT_GE(weight(2, 1) * (1 + 1e-9), weight(5, 1));
    right += weight(2, 1) < 4 && weight(2, 1 + kDelta) > 3.99 && weight(5, 1) < 2 &&
                     weight(5, 1 + kDelta) >= 2
                 ? 1
                 : 0;
  }
  EXPECT_GT(right, 0);
}

TEST(FlowRounding, TakesAnyEpsilon) {
  Instance instance = Tetrahedron(1);
  std::get<DynamicKMedian>(instance.problem).rank_weights = {{2, 1}};
  ASSERT_TRUE(Registry::BuiltIn().Route(instance, "flow-rounding").value()->info().takes_epsilon);
  for (const double epsilon : {1.0, 1e-3, 5e-324}) {
    SolveSettings settings = test::ToGap(0);
    settings.epsilon = epsilon;
    EXPECT_THAT(test::SolveWith("flow-rounding", instance, settings).warnings, testing::IsEmpty());
  }
}

TEST(FlowRounding, SaysWhatItCannotTakeAndWhoCan) {
  Instance instance = Tetrahedron(1);
  std::get<DynamicKMedian>(instance.problem).existing_points = {0};
  EXPECT_EQ(
      Registry::BuiltIn().Route(instance, "flow-rounding").status(),
      absl::UnimplementedError(
          "instance.dynamic_k_median.existing_points: flow-rounding has no facilities that cannot "
          "move; the solver \"auto\" takes this instance"));
}

}  // namespace
}  // namespace relocus::papers::flow_rounding
