// The claims of chapter 3 of Ahmadian's thesis, on minimum load, and its hard instances.
#include <gmock/gmock.h>

#include <map>
#include <numeric>
#include <random>

#include "solvers/papers/line_ptas/line.h"
#include "solvers/papers/line_ptas/line_ptas.h"
#include "solvers/papers/star_dp/star.h"
#include "solvers/papers/star_dp/star_dp.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::papers {
namespace {

using line_ptas::FindWellFormed;
using line_ptas::Line;
using line_ptas::LinePtasSolver;
using star_dp::FindWellStructured;
using star_dp::HubOf;
using star_dp::Leaf;
using star_dp::LeavesOf;
using star_dp::RoundShares;
using star_dp::StarSolver;
using test::MakeStep;
using test::Seeds;

constexpr size_t kPlenty = size_t{1} << 28;
constexpr double kLastDigits = 1 + 1e-8;

Line LineOf(const Instance& instance) {
  const std::vector<double>& at = std::get<Vectors>(instance.space.kind).coordinates;
  Line line = {.k = std::get<MinLoad>(instance.problem).k};
  for (const Point client : instance.steps[0].clients) line.clients.push_back(at[client]);
  for (const Point site : instance.steps[0].sites()) line.sites.push_back(at[site]);
  return line;
}

void ExpectLoads(const std::map<int, double>& loads, size_t k, double most) {
  EXPECT_LE(loads.size(), k);
  for (const auto& [site, load] : loads) EXPECT_LE(load, most * kLastDigits) << site;
}

// The program's own plan at this load, checked against its factor.
std::vector<int> WellFormed(const Line& line, double load, double delta) {
  Stop stop;
  std::vector<int> sites = FindWellFormed(line, load, delta, kPlenty, stop).value();
  std::map<int, double> loads;
  for (size_t j = 0; j < line.clients.size(); ++j)
    loads[sites[j]] += std::abs(line.clients[j] - line.sites.at(sites[j]));
  ExpectLoads(loads, line.k, (1 + delta) * (1 + 2 * delta) * load);
  return sites;
}

TEST(LineProgram, FindsAPlanAtTheOptimumAndNoneFarBelow) {
  for (int seed = 0; seed < Seeds(600); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance =
        test::LineInstance(seed, 4 + seed % 6, 3 + seed % 4, 2 + seed / 7 % 3);
    const double optimum = test::BruteForce(instance);
    const double delta = std::array{0.02, 0.1, 0.25, 0.5, 0.9}[seed % 5];
    const Line line = LineOf(instance);
    WellFormed(line, optimum, delta);
    Stop stop;
    const double too_low = 0.999 * optimum / (1 + delta) / (1 + 2 * delta);
    EXPECT_TRUE(optimum == 0 || !FindWellFormed(line, too_low, delta, kPlenty, stop));
  }
}

// Both sites lie left of all clients, and only 10 + 40 against 20 + 30 is balanced.
TEST(LineProgram, CrossesLargeArms) {
  const std::vector<int> sites = WellFormed({{10, 20, 30, 40}, {0, -0.01}, 2}, 50.02, 0.03);
  EXPECT_EQ(sites[0], sites[3]);
  EXPECT_EQ(sites[1], sites[2]);
  EXPECT_NE(sites[0], sites[1]);
}

// The site at 3 is full with its own 90 clients, so the small arms of the other pass over it.
TEST(LineProgram, NestsTheSmallArmsOfOneFacilityWithinAnothers) {
  Line line = {std::vector<double>(90, 4), {0, 3}, 2};
  line.clients.insert(line.clients.end(), 11, 8);
  const std::vector<int> sites = WellFormed(line, 90, 0.1);
  EXPECT_GT(std::count(sites.begin() + 90, sites.end(), 0), 0);
}

TEST(LineProgram, StopsAtItsLimitsOfMemoryAndTime) {
  const Instance instance = test::LineInstance(1, 60, 20, 8);
  const double load = test::SolveWith("auto", instance, test::ToGap(0.5)).plan->objective();
  Stop stop;
  EXPECT_THROW(FindWellFormed(LineOf(instance), load, 0.05, 1 << 20, stop), OutOfRoom);
  stop.Request(StopReason::kTimeLimit);
  EXPECT_THROW(FindWellFormed(LineOf(instance), load, 0.05, kPlenty, stop), Interrupted);
}

TEST(LinePtas, IsWithinOnePlusEpsilon) {
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = test::LineInstance(seed, 8, 5, 2 + seed % 3);
    SolveSettings settings = test::ToGap(0);
    settings.epsilon = std::array{0.05, 0.3, 0.7, 1.0}[seed % 4];
    const Result result = test::SolveWith("line-ptas", instance, settings);
    EXPECT_LE(result.plan->objective(),
              (1 + settings.epsilon) * test::BruteForce(instance) * kLastDigits);
    EXPECT_LE(result.plan->objective(), (1 + settings.epsilon) * result.lower_bound * kLastDigits);
  }
}

void ExpectWellStructured(const Instance& instance, double load) {
  const std::vector<Leaf> leaves = LeavesOf(instance);
  const size_t k = std::get<MinLoad>(instance.problem).k;
  Stop stop;
  const std::optional<std::vector<Share>> shares = FindWellStructured(leaves, k, load, stop);
  ASSERT_TRUE(shares);
  std::map<int, double> loads;
  std::vector<double> served(leaves.size());
  for (const auto& [client, facility, demand] : *shares) {
    EXPECT_EQ(demand, std::round(demand));
    EXPECT_GE(leaves[facility].site, 0);
    served[client] += demand;
    loads[facility] +=
        client == facility ? 0 : demand * (leaves[client].length + leaves[facility].length);
  }
  for (size_t leaf = 0; leaf < leaves.size(); ++leaf) EXPECT_EQ(served[leaf], leaves[leaf].demand);
  ExpectLoads(loads, k, 14 * load);
}

TEST(StarProgram, FindsAPlanWithinFourteenTimesTheOptimum) {
  for (int seed = 0; seed < Seeds(400); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = test::StarInstance(seed, 5, 3 + seed % 3, 1 + seed / 3 % 4);
    for (double& demand : instance.steps[0].demands) demand = std::fmod(demand, 3);
    ExpectWellStructured(instance, test::ExpectFactor("star-dp", instance, 14));
  }
}

TEST(StarProgram, FindsOneAtAnyLoadThatAPlanHas) {
  for (int seed = 0; seed < Seeds(40); ++seed) {
    SCOPED_TRACE(seed);
    const Instance instance = test::StarInstance(seed, 40, 20 + seed % 20, 2 + seed % 15);
    ExpectWellStructured(instance,
                         test::SolveWith("auto", instance, test::ToGap(0.5)).plan->objective());
  }
}

TEST(StarProgram, RoundingAddsAtMostTheDearestUnitToAFacility) {
  constexpr uint32_t kClients = 12;
  constexpr uint32_t kFacilities = 5;
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    // A unit of client j costs kClients - j, and each client has 3 units.
    std::vector<std::array<double, kFacilities>> parts(kClients);
    for (auto& own : parts) {
      for (int piece = 0; piece < 7; ++piece) own[random() % kFacilities] += 3.0 / 7;
    }
    std::vector<Share> shares;
    std::array<double, kFacilities> room{};
    for (uint32_t f = 0; f < kFacilities; ++f) {
      for (uint32_t j = 0; j < kClients; ++j) {
        if (parts[j][f] == 0) continue;
        room[f] += (parts[j][f] + (room[f] == 0 ? 1 : 0)) * (kClients - j);
        shares.push_back({j, f, parts[j][f]});
      }
    }
    std::vector<double> served(kClients);
    for (const auto& [client, facility, demand] : RoundShares(shares)) {
      EXPECT_EQ(demand, std::round(demand));
      served[client] += demand;
      room[facility] -= demand * (kClients - client);
    }
    EXPECT_THAT(served, testing::Each(3));
    EXPECT_THAT(room, testing::Each(testing::Ge(-1e-9)));
  }
}

TEST(StarProgram, RecognisesAStarFromItsEdges) {
  EXPECT_EQ(HubOf({4, {0, 2, 2, 3}, {2, 1, 3, 3}, {1, 1, 1, 1}}), 2);
  EXPECT_EQ(HubOf({4, {0, 1, 2}, {1, 2, 3}, {1, 1, 1}}), std::nullopt);
  EXPECT_EQ(HubOf({3, {0, 1, 2}, {1, 2, 0}, {1, 1, 1}}), std::nullopt);
  EXPECT_FALSE(StarSolver()->Supports(test::LineInstance(1, 4, 3, 2)).ok());
  EXPECT_FALSE(LinePtasSolver()->Supports(test::StarInstance(1, 4, 3, 2)).ok());
}

// Every point is a client and a site.
double ProvenOptimum(Space space, std::vector<double> demands, const MinLoad& problem) {
  std::vector<Point> points(demands.size());
  std::iota(points.begin(), points.end(), 0);
  const Instance instance{
      std::move(space), {MakeStep(points, points, std::move(demands))}, problem};
  const Result result = test::SolveWith("auto", instance, test::ToGap(0));
  EXPECT_EQ(result.outcome(), Outcome::kOptimal);
  return result.plan->objective();
}

// Heavy points hold the k facilities near 0, and each takes three of the numbers, which sum to kB.
TEST(LoadHardCases, ThreePartition) {
  constexpr uint32_t kK = 3;
  constexpr double kB = 100;
  const auto optimum = [](std::vector<double> at) {
    std::vector<double> demands(at.size(), 1);
    for (uint32_t i = 0; i < kK; ++i) at.push_back(-1.0 * i / (3 * kK));
    demands.resize(at.size(), 3 * kK * kK * (kB + 1));
    return ProvenOptimum(test::Line(at), demands, {kK, true});
  };
  EXPECT_LT(optimum({26, 27, 47, 30, 31, 39, 33, 33, 34}), kB + 1);
  EXPECT_GE(optimum({26, 26, 26, 26, 40, 40, 40, 38, 38}), kB + 1);
}

// One of k + 1 crowds is left without a facility, and its 2k clients go two to each of the others.
TEST(LoadHardCases, IntegralityGap) {
  for (const uint32_t k : {3, 5}) {
    Matrix uniform{k + 1, std::vector<double>((k + 1) * (k + 1), 50)};
    for (uint32_t i = 0; i <= k; ++i) uniform.distances[i * (k + 2)] = 0;
    EXPECT_EQ(ProvenOptimum({uniform}, std::vector<double>(k + 1, 2 * k), {k, true}), 100);
  }
}

// No swap improves on the sites at distance 1 from their clients, since one load stays 1.
TEST(LoadHardCases, LocalityGap) {
  constexpr uint32_t kK = 6;
  constexpr double kEpsilon = 0.001;
  std::vector<double> at;
  std::vector<Point> clients;
  std::vector<Point> sites;
  for (Point i = 0; i < kK; ++i) {
    at.insert(at.end(), {100.0 * i, 100.0 * i + 1, 100.0 * i + kEpsilon});
    clients.push_back(3 * i);
    sites.insert(sites.end(), {3 * i + 1, 3 * i + 2});
  }
  const Instance instance{test::Line(at), {MakeStep(clients, sites)}, MinLoad{kK}};
  EXPECT_NEAR(test::ExpectFactor("auto", instance, 1), kEpsilon, 1e-9);
}

}  // namespace
}  // namespace relocus::papers
