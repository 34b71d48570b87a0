// Sparse tables beyond the reach of brute force, and the clients that an infeasibility names.
#include <gmock/gmock.h>

#include <numeric>

#include "solvers/model/problem.h"
#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

std::vector<Point> Numbers(int count) {
  std::vector<Point> points(count);
  std::iota(points.begin(), points.end(), 0);
  return points;
}

// Each has one step. Those with a k come first.
std::vector<Problem> Problems(uint32_t k) {
  return {DynamicKMedian{k},          DynamicKSupplier{k},         MinLoad{k},
          LowerBoundedKSupplier{{k}}, LowerBoundedSumOfRadii{{k}}, DynamicFacilityLocation{{{1}}},
          DynamicSumOfRadii{{{1}}}};
}

Violation Refuted(const Instance& instance) {
  return SolveWith("auto", instance, ToGap(0)).infeasibility.value();
}

void ExpectAgreement(const Twins& twins, double gap) {
  SolveSettings settings = ToGap(gap);
  const Result dense = SolveWith("auto", twins.dense, settings);
  const Result sparse = SolveWith("auto", twins.sparse, settings);
  ASSERT_TRUE(dense.plan && sparse.plan);
  EXPECT_LE(sparse.gap(), gap);
  EXPECT_LE(sparse.lower_bound, dense.plan->objective() * (1 + 1e-9));
  EXPECT_LE(dense.lower_bound, sparse.plan->objective() * (1 + 1e-9));
  settings.threads = 3;
  EXPECT_EQ(SolveWith("auto", twins.sparse, settings).plan->solution, sparse.plan->solution);
}

TEST(Pairs, OfManyBlocksAgreeWithTheirTable) {
  const Registry registry = Registry::BuiltIn();
  for (const auto& solver : registry.solvers()) {
    const SolverInfo info = solver->info();
    if (info.name != "auto") continue;
    SCOPED_TRACE(info.problem);
    ExpectAgreement(WithNearestPairs(CityInstance(info.problem, 400, 40, 9), 12), 0.02);
  }
}

TEST(Pairs, AgreeWithTheirTableAcrossSeamsAndBesideDenseSteps) {
  for (int seed = 0; seed < Seeds(6); ++seed) {
    SCOPED_TRACE(seed);
    Instance herds = Herds(seed, 30, 18, /*absences=*/seed % 2 == 0);
    herds.problem = DynamicFacilityLocation{{{6}}, 2, /*open_once=*/seed % 3 == 2};
    if (seed % 3 == 0) herds.problem = DynamicSumOfRadii{{{1}}, 0.2};
    Twins twins = WithNearestPairs(herds, 8);
    for (const int t : {3, 4, 9}) twins.sparse.steps[t] = twins.dense.steps[t];
    ExpectAgreement(twins, 0.01);
  }
}

// A table of these would take 13 GB.
TEST(Pairs, TakeNoTableOfAllClientsAndSites) {
  constexpr uint32_t kCount = 40'000;
  std::vector<uint32_t> clients;
  std::vector<uint32_t> sites;
  std::vector<double> distances;
  for (uint32_t j = 0; j < kCount; ++j) {
    clients.insert(clients.end(), {j, j});
    sites.insert(sites.end(), {j / 100 * 100, j / 100 * 100 + 1 + j % 99});
    distances.insert(distances.end(), {1, 2});
  }
  const Step step = WithWays(MakeStep(Numbers(kCount), Numbers(kCount)), clients, sites, distances);
  for (const Problem& problem : Problems(kCount / 100)) {
    SCOPED_TRACE(ProblemName(problem));
    const Instance instance{{}, {step}, problem};
    EXPECT_LT(BytesToSolve(instance), 64 << 20);
    EXPECT_LE(SolveWith("auto", instance, ToGap(0.01)).gap(), 0.01);
  }
}

TEST(Blame, NamesAllThatHaveNoWay) {
  const Step step = WithWays(MakeStep(Numbers(7), {7, 8}), {1, 4, 5}, {0, 1, 1}, {1, 1, kInfinity});
  for (const Problem& problem : Problems(2)) {
    SCOPED_TRACE(ProblemName(problem));
    const Violation why = Refuted({{}, {step}, problem});
    EXPECT_THAT(why.clients, ElementsAre(0, 2, 3, 5, 6));
    EXPECT_EQ(why.client, 0);
    EXPECT_THAT(
        why.message,
        StartsWith(
            "clients 0 (point 0), 2 (point 2), 3 (point 3) and 2 more of step 0 have no way to "));
  }
}

TEST(Blame, CountsThoseOfLaterSteps) {
  const Step all = WithWays(MakeStep({0, 1}, {2}), {0, 1}, {0, 0}, {1, 1});
  const Step none = WithWays(all, {}, {}, {});
  const std::vector<Step> steps = {all, WithWays(all, {0}, {0}, {1}), none, none};
  for (const Problem& problem :
       std::vector<Problem>{DynamicKMedian{1}, DynamicKSupplier{1}, DynamicFacilityLocation{}}) {
    const Violation why = Refuted({{}, steps, problem});
    EXPECT_EQ(why.step, 1);
    EXPECT_THAT(why.clients, ElementsAre(1));
    EXPECT_EQ(why.clients_in_other_steps, 4);
    EXPECT_THAT(why.message, StartsWith("client 1 (point 1) of step 1 and 4 in other steps have"));
  }
}

TEST(Blame, NamesAllThatNobodyIsOnDutyFor) {
  for (const Problem& problem : std::vector<Problem>{DynamicKMedian{.k = 1, .on_duty = {1, 0}},
                                                     DynamicKSupplier{.k = 1, .on_duty = {1, 0}}}) {
    const Violation why =
        Refuted({Line({0, 1}), std::vector(2, MakeStep({0, 1, 0}, {0})), problem});
    EXPECT_EQ(why.step, 1);
    EXPECT_THAT(why.clients, ElementsAre(0, 1, 2));
    EXPECT_THAT(why.message, HasSubstr("on duty"));
  }
}

TEST(Blame, NamesOnlyThoseThatNoKSitesReachTogether) {
  // No site reaches all of the first three, though one reaches any two. The last has every way.
  const Step step = WithWays(MakeStep(Numbers(4), {4, 5, 6}), {0, 0, 1, 1, 2, 2, 3, 3, 3},
                             {0, 1, 1, 2, 2, 0, 0, 1, 2}, std::vector<double>(9, 1));
  for (const Problem& problem : Problems(1)) {
    if (GroupRulesOf(problem)) break;
    SCOPED_TRACE(ProblemName(problem));
    const Violation why = Refuted({{}, {step}, problem});
    EXPECT_THAT(why.clients, ElementsAre(0, 1, 2));
    EXPECT_THAT(why.message,
                HasSubstr("clients 0 (point 0), 1 (point 1) and 2 (point 2) of step 0 together"));
  }
}

TEST(Blame, TheNamedClientsAloneLeaveNoPlan) {
  int checked = 0;
  for (int seed = 0; seed < Seeds(3000); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance =
        SmallInstance(std::array{"dynamic_k_median", "dynamic_k_supplier",
                                 "mobile_facility_location", "min_load"}[seed / 2 % 4],
                      seed);
    if (seed / 2 % 4 < 2 && seed % 3 == 0) instance = WithFleetRules(std::move(instance), seed);
    auto [dense, sparse] = WithPairs(std::move(instance), seed);
    if (BruteForce(dense) < kInfinity) continue;
    const Violation why = Refuted(seed % 5 == 0 ? dense : sparse);
    if (why.clients.empty()) continue;
    ASSERT_EQ(why.client, why.clients[0]);
    ASSERT_TRUE(std::ranges::is_sorted(why.clients));
    // Everybody else gets a way to every site, except in later steps if some there are at fault.
    for (uint32_t t = 0;
         t < dense.steps.size() && (t <= why.step || why.clients_in_other_steps == 0); ++t) {
      const std::vector<std::vector<double>> table = ServiceDistances(dense, t);
      dense.steps[t].distances.clear();
      for (uint32_t j = 0; j < table.size(); ++j) {
        const bool named = t == why.step && std::ranges::binary_search(why.clients, j);
        for (const double distance : table[j])
          dense.steps[t].distances.push_back(named ? distance : 0);
      }
    }
    ASSERT_EQ(BruteForce(dense), kInfinity) << why.message;
    checked += why.message.starts_with("k is") ? 1 : 0;
  }
  EXPECT_GT(checked, 100);
}

}  // namespace
}  // namespace relocus::test
