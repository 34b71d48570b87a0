// The claims of Deng, Li and Rabani on dynamic k-supplier, and their hard instances.
#include <gmock/gmock.h>

#include <bit>
#include <numeric>
#include <random>
#include <set>

#include "solvers/papers/cluster_flow/cluster_flow.h"
#include "solvers/papers/matching_rounding/matching_rounding.h"
#include "solvers/papers/matching_rounding/matchings.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using papers::matching_rounding::Edge;
using testing::HasSubstr;

constexpr double kAlpha = 10;

// A far hub gives every pair of points a way.
Space Connected(Graph graph) {
  const Point hub = graph.size++;
  for (Point point = 0; point < hub; ++point) graph.AddEdge(hub, point, 10 * kAlpha);
  return {std::move(graph)};
}

// Two steps over the same clumps, each with half of the clients.
Instance TwoSteps(int seed, uint32_t outliers) {
  Instance instance = Clumps(seed, 7, 40, 2 + seed % 5);
  instance.steps.push_back(instance.steps[0]);
  std::erase_if(instance.steps[0].clients, [](Point point) { return point % 2 == 0; });
  std::erase_if(instance.steps[1].clients, [](Point point) { return point % 2 == 1; });
  instance.problem =
      DynamicKSupplier{1U + seed % 3, AllDistances(instance.space)[0][seed % 7], {outliers}};
  return instance;
}

TEST(ClusterFlow, IsWithinThreeOnAMetric) {
  int tried = 0;
  for (int seed = 0; seed < Seeds(3000); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance =
        seed % 10 == 0 ? TwoSteps(seed / 10, 0) : SmallInstance("dynamic_k_supplier", seed);
    if (!IsMetric(instance) || !papers::cluster_flow::ClusterFlowSolver()->Supports(instance).ok())
      continue;
    ++tried;
    ExpectFactor("cluster-flow", instance, 3);
  }
  EXPECT_GT(tried, 400);
}

TEST(MatchingRounding, ServesNearlyAllThatWasAskedWithinThreeTimesTheOptimum) {
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    const uint32_t outliers = seed % 11;
    const Instance instance = TwoSteps(seed, outliers);
    const double optimum = BruteForce(instance);
    SolveSettings settings = ToGap(0);
    settings.epsilon = seed % 4 == 0 ? 0.3 : 0.05;
    const Result result = SolveWith("matching-rounding", instance, settings);
    ASSERT_NE(result.plan, nullptr);
    EXPECT_LE(result.lower_bound, optimum * (1 + 1e-9));
    EXPECT_THAT(result.warnings, testing::Contains(HasSubstr("the plan serves")));
    for (const int t : {0, 1}) {
      const auto& open = result.plan->solution.steps[t].facilities;
      const int served = std::ranges::count_if(ServiceDistances(instance, t), [&](const auto& row) {
        return std::ranges::any_of(open,
                                   [&](int site) { return row[site] <= 3 * optimum * (1 + 1e-9); });
      });
      EXPECT_GE(served, (1 - settings.epsilon) * (20 - outliers));
    }
  }
}

TEST(MatchForProfit, LosesOnlyAFewEdgesOfAMixtureOfMatchings) {
  constexpr int kVertices = 120;
  constexpr int kSize = 80;
  constexpr int kRichest = 9;
  for (int seed = 0; seed < Seeds(40); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    std::vector<Edge> edges;
    std::array<double, 2> wanted = {0, 0};
    // The first matching earns on one side only, the second on the other, and the third on both.
    for (int matching = 0; matching < 3; ++matching) {
      const int shift = random() % kVertices;
      for (int v = 0; v < kSize; ++v) {
        Edge& edge = edges.emplace_back(Edge{{v, (v + shift) % kVertices}});
        for (const int side : {0, 1}) {
          edge.profits[side] = matching == 2      ? 1 + random() % 4
                               : matching == side ? kRichest - random() % 3
                                                  : 0;
          wanted[side] += edge.profits[side] * (matching == 2 ? 0.1 : 0.45);
        }
      }
    }
    Stop stop;
    const std::vector<int> chosen =
        papers::matching_rounding::MatchForProfit(edges, wanted, kSize, stop);
    EXPECT_LE(chosen.size(), kSize);
    for (const int side : {0, 1}) {
      std::set<int> ends;
      double profit = 0;
      for (const int e : chosen) {
        EXPECT_TRUE(ends.insert(edges[e].ends[side]).second);
        profit += edges[e].profits[side];
      }
      EXPECT_GE(profit, wanted[side] - 8 * kRichest);
    }
  }
}

// The edges form one cycle, and earn on one side and the other in turn. Only half of each earns
// half of both profits, and either whole matching earns none of one.
TEST(MatchForProfit, MixesTheTwoMatchingsOfALongCycle) {
  constexpr int kSize = 100;
  std::vector<Edge> edges;
  for (int v = 0; v < kSize; ++v)
    edges.insert(edges.end(), {{{v, v}, {1, 0}}, {{v, (v + 1) % kSize}, {0, 1}}});
  Stop stop;
  std::array<double, 2> profits = {0, 0};
  for (const int e : papers::matching_rounding::MatchForProfit(edges, {50, 50}, kSize, stop))
    ++profits[e % 2];
  EXPECT_THAT(profits, testing::Each(testing::Ge(50 - 8)));
}

// A triple is a path of three points, one for each step, and the points of one element are a
// clique. Radius 1 needs a vehicle on each element in each step: a perfect matching.
TEST(SupplierReductions, ThreeDimensionalMatching) {
  constexpr int kElements = 4;
  constexpr int kTriples = 10;
  std::set<bool> answers;
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    Graph graph{3 * kTriples};
    std::array<unsigned, kTriples> elements{};
    Instance instance{.problem = DynamicKSupplier{kElements, kAlpha}};
    for (int t = 0; t < 3; ++t) {
      std::vector<Point> points(kTriples);
      std::iota(points.begin(), points.end(), t * kTriples);
      instance.steps.push_back(MakeStep(points, points));
      for (int g = 0; g < kTriples; ++g) {
        const int element =
            (g + 3 * t) % kTriples < kElements ? (g + 3 * t) % kTriples : random() % kElements;
        const unsigned bit = 1U << (t * kElements + element);
        elements[g] |= bit;
        if (t > 0) graph.AddEdge(points[g] - kTriples, points[g], kAlpha);
        for (int other = 0; other < g; ++other) {
          if ((elements[other] & bit) != 0) graph.AddEdge(points[other], points[g], 1);
        }
      }
    }
    instance.space = Connected(graph);
    bool perfect = false;
    for (unsigned set = 0; set < 1U << kTriples; ++set) {
      unsigned covered = 0;
      for (int g = 0; g < kTriples; ++g) covered |= (set >> g & 1) * elements[g];
      perfect =
          perfect || (std::popcount(set) == kElements && std::popcount(covered) == 3 * kElements);
    }
    answers.insert(perfect);
    const Result result = SolveWith("auto", instance, ToGap(0));
    EXPECT_EQ(result.outcome(), Outcome::kOptimal);
    EXPECT_EQ(result.plan->objective() <= 1, perfect);
    EXPECT_TRUE(perfect || result.plan->objective() > kAlpha);
    // No factor is possible for three steps.
    EXPECT_FALSE(papers::cluster_flow::ClusterFlowSolver()->Supports(instance).ok());
    EXPECT_FALSE(papers::matching_rounding::MatchingRoundingSolver()->Supports(instance).ok());
  }
  EXPECT_EQ(answers.size(), 2);
}

// The first step makes each vehicle choose a literal, and the second has a client for each clause.
TEST(SupplierReductions, MaxSat) {
  constexpr Point kVariables = 5;
  constexpr Point kClauses = 18;
  constexpr Point kLiterals = 2 * kVariables;
  for (int seed = 0; seed < Seeds(20); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    Graph graph{2 * kLiterals + kVariables + kClauses};
    std::array<std::vector<Point>, 2> sites;
    std::array<std::vector<Point>, 2> clients;
    for (Point literal = 0; literal < kLiterals; ++literal) {
      sites[0].push_back(literal);
      sites[1].push_back(kLiterals + literal);
      if (literal % 2 == 0) clients[0].push_back(2 * kLiterals + literal / 2);
      graph.AddEdge(literal, clients[0].back(), 1);
      graph.AddEdge(literal, kLiterals + literal, kAlpha);
    }
    std::vector<uint32_t> unsatisfied(1U << kVariables);
    for (Point clause = 0; clause < kClauses; ++clause) {
      clients[1].push_back(2 * kLiterals + kVariables + clause);
      const std::array<uint64_t, 2> literals = {random() % kLiterals, random() % kLiterals};
      for (const Point literal : literals) graph.AddEdge(kLiterals + literal, clients[1].back(), 1);
      for (unsigned values = 0; values < unsatisfied.size(); ++values) {
        unsatisfied[values] +=
            std::ranges::none_of(
                literals, [&](Point literal) { return (values >> literal / 2 & 1) == literal % 2; })
                ? 1
                : 0;
      }
    }
    const uint32_t fewest = std::ranges::min(unsatisfied);
    for (uint32_t outliers = std::max(fewest, 1U) - 1; outliers <= fewest; ++outliers) {
      const Instance instance{Connected(graph),
                              {MakeStep(clients[0], sites[0]), MakeStep(clients[1], sites[1])},
                              DynamicKSupplier{kVariables, kAlpha, {0, outliers}}};
      const Result best = SolveWith("auto", instance, ToGap(0));
      EXPECT_EQ(best.outcome(), Outcome::kOptimal);
      const double optimum = best.plan->objective();
      EXPECT_EQ(optimum == 1, outliers == fewest);
      const Result rounded = SolveWith("matching-rounding", instance, ToGap(0));
      if (const auto guarantee = rounded.guarantee()) {
        EXPECT_LE(rounded.plan->objective(), guarantee->factor * optimum * (1 + 1e-9));
      }
    }
  }
}

TEST(Supplier, NamesTheStepThatNoLegalMoveReaches) {
  Instance instance{Line({0, 1, 9}),
                    {MakeStep({0}, {0}), MakeStep({1}, {1}), MakeStep({2}, {2})},
                    DynamicKSupplier{1, 2}};
  instance.steps[2].label = "night";
  EXPECT_THAT(WhyInfeasible(instance), HasSubstr("step 2 (\"night\")"));
  instance.problem = DynamicKSupplier{2, 8, {}, {0, 2}};
  EXPECT_THAT(WhyInfeasible(instance),
              testing::AllOf(HasSubstr("facility 1"), HasSubstr("step 0")));
  instance.problem = DynamicKSupplier{1, 8};
  EXPECT_EQ(WhyInfeasible(instance), "");
}

TEST(Supplier, NamesTheClientWithoutAWayOrTheTooSmallK) {
  Instance instance{{}, {MakeStep({0, 1}, {2, 3})}, DynamicKSupplier{1}};
  instance.steps[0].distances = {1, kInfinity, kInfinity, kInfinity};
  EXPECT_THAT(WhyInfeasible(instance), HasSubstr("client 1 "));
  instance.steps[0].distances.back() = 1;
  EXPECT_THAT(WhyInfeasible(instance), HasSubstr("k is 1"));
}

}  // namespace
}  // namespace relocus::test
