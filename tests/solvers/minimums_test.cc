// The claims of chapter 4 of Ahmadian's thesis, on clustering with minimum sizes and outliers.
#include <gmock/gmock.h>

#include <bit>
#include <numeric>
#include <random>

#include "solvers/model/problem.h"
#include "solvers/papers/primal_dual/combination.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::papers::primal_dual {
namespace {

using test::ExpectFactor;
using test::Seeds;
using testing::HasSubstr;

template <typename Kind>
void ExpectFactors(const std::string& solver, double plain, double with_outliers) {
  for (int seed = 0; seed < Seeds(1500); ++seed) {
    SCOPED_TRACE(seed);
    Instance instance = test::SmallInstance(ProblemName(Kind()), seed);
    if (!test::IsMetric(instance) || std::holds_alternative<Graph>(instance.space.kind)) {
      instance = test::Clumps(seed, 6, 8, 2 + seed % 5);
      instance.problem =
          Kind{{1U + seed % 4, {seed % 3U, 1, 2, 3, 1, seed % 7U}, seed / 4 % 2 * (1U + seed % 3)}};
    }
    ExpectFactor(solver, instance,
                 std::get<Kind>(instance.problem).max_outliers > 0 ? with_outliers : plain);
  }
}

TEST(Skeleton, IsWithinThreeOrWithOutliersFive) {
  ExpectFactors<LowerBoundedKSupplier>("skeleton", 3, 5);
}

TEST(PrimalDual, IsWithinItsTwoFactors) {
  ExpectFactors<LowerBoundedSumOfRadii>("primal-dual", 3.83, 12.365);
}

// The combinations of the two ends of a search for the price, with balls up to some cap.
std::vector<Combined> Combinations(const Residue& residue, Stop& stop) {
  const auto [more, fewer, bound] = SearchMultiplier(residue, stop);
  if (fewer) {
    EXPECT_TRUE(residue.Feasible(fewer->selection));
  }
  if (!more || !fewer) return {};
  if (residue.outliers() == 0)
    return {CombineImproved(residue, more->selection, fewer->selection, stop)};
  return {CombineA(residue, more->selection, fewer->selection, stop),
          CombineB(residue, *more, fewer->selection, stop)};
}

TEST(PrimalDual, CombinationsOfRealRunsAreFeasible) {
  std::set<Case> reached;
  for (int seed = 0; seed < Seeds(3000); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const int clumps = 4 + random() % 10;
    const Instance instance = test::Clumps(seed, clumps + random() % 12, 40, clumps);
    const LowerBounded problem{
        2U + seed % 7, {1U + seed % 3}, seed % 4 == 0 ? 0 : static_cast<uint32_t>(random() % 25)};
    Stop stop;
    Team team(1, stop);
    const auto distances = MakeDistances(instance, stop);
    const Places places(instance.steps[0], *distances);
    const Balls balls(places, problem, kInfinity, team);
    const Residue residue(balls, problem, {}, seed % 5 < 3 ? 2 + random() % 6 : balls.SureRadius());
    for (const Combined& combined : Combinations(residue, stop)) {
      reached.insert(combined.cases.begin(), combined.cases.end());
      ASSERT_TRUE(!combined.selection || residue.Feasible(*combined.selection));
    }
  }
  EXPECT_THAT(reached, testing::IsSupersetOf({Case::kStarKept, Case::kStarMerged, Case::kStrayLeft,
                                              Case::kGrownOverOutliers, Case::kCloseMerged,
                                              Case::kSwappedFar}));
}

// The cases that random runs hardly reach. Every client on the line is a site too.
class RareCase {
 public:
  RareCase(const std::vector<double>& at, uint32_t k, uint32_t outliers)
      : at_(at), problem_{k, {}, outliers} {}

  // From the position, the radius of the core and that of the ball.
  Selection Select(const std::vector<std::array<double, 3>>& pairs) const {
    Selection selection(pairs.size());
    std::ranges::transform(pairs, selection.begin(), [&](const auto& pair) {
      const int site = std::ranges::find(at_, pair[0]) - at_.begin();
      return Pair{balls_.Within(site, pair[1]), balls_.Within(site, pair[2])};
    });
    return selection;
  }

  template <typename Combine, typename More>
  void Expect(const Combine& combine, const More& more, const Selection& fewer, Case which,
              double cost) {
    const Residue residue(balls_, problem_, {}, 2);
    const Combined combined = combine(residue, more, fewer, stop_);
    EXPECT_TRUE(combined.cases.contains(which));
    EXPECT_TRUE(residue.Feasible(combined.selection.value_or(fewer)));
    EXPECT_EQ(residue.Cost(combined.selection.value_or(fewer)), cost);
  }

 private:
  Instance MakeInstance() const {
    std::vector<Point> all(at_.size());
    std::iota(all.begin(), all.end(), 0);
    return {test::Line(at_), {test::MakeStep(all, all)}};
  }

  const std::vector<double> at_;
  const LowerBounded problem_;
  const Instance instance_ = MakeInstance();
  Stop stop_;
  Team team_{1, stop_};
  const std::unique_ptr<Distances> distances_ = MakeDistances(instance_, stop_);
  const Places places_{instance_.steps[0], *distances_};
  const Balls balls_{places_, problem_, kInfinity, team_};
};

TEST(PrimalDual, FillsTheShorterSelectionUpWithStrays) {
  RareCase line({0, 1, 10, 11}, 2, 0);
  line.Expect(CombineImproved, line.Select({{0}, {1}, {10, 1, 1}}), line.Select({{0, 0, 11}}),
              Case::kFilledUp, 11);
}

TEST(PrimalDual, SubroutineATakesBallsOutsideTheStars) {
  RareCase apart({0, 10, 20, 30, 50, 51, 52, 70, 75}, 2, 5);
  for (const Case which : {Case::kLoneAdded, Case::kStrayTaken})
    apart.Expect(CombineA, apart.Select({{0}, {10}, {20}, {30}}),
                 apart.Select({{51, 1, 1}, {70, 5, 5}}), which, 1);
  RareCase touching({0, 1, 2, 3, 4, 5, 6, 20, 30, 40}, 2, 4);
  touching.Expect(CombineA, touching.Select({{1, 1, 1}, {20}, {30}, {40}}),
                  touching.Select({{0}, {4, 2, 2}}), Case::kLoneAbsorbed, 5);
}

TEST(PrimalDual, SubroutineBSwapsBallsOrKeepsTheShorterSelection) {
  RareCase near({0, 1, 100, 101, 1000, 1001}, 2, 2);
  near.Expect(CombineB, Ascent{near.Select({{0}, {100}, {1000, 1, 1}}), true},
              near.Select({{1, 1, 1}, {101, 1, 1}}), Case::kSwappedNear, 2);
  RareCase equal({0, 500, 500, 1000}, 1, 2);
  equal.Expect(CombineB, Ascent{equal.Select({{0}, {1000}}), true}, equal.Select({{500}}),
               Case::kSwapsInVain, 0);
}

// Sites are sets, 1 from their elements and 3 from the others.
TEST(MinimumReductions, SetCover) {
  constexpr int kSets = 7;
  constexpr int kElements = 8;
  std::set<int> sizes;
  for (int seed = 0; seed < Seeds(40); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    std::vector<Point> points(kElements + kSets);
    std::iota(points.begin(), points.end(), 0);
    Step step = test::MakeStep({points.begin(), points.begin() + kElements},
                               {points.begin() + kElements, points.end()});
    std::vector<unsigned> unions(1U << kSets);
    for (int i = 0; i < kElements * kSets; ++i) {
      const bool within = i % kSets == i / kSets % kSets || random() % 3 == 0;
      step.distances.push_back(within ? 1 : 3);
      for (unsigned sets = 0; sets < unions.size() && within; ++sets)
        unions[sets] |= (sets >> i % kSets & 1) << i / kSets;
    }
    int cover = kSets;
    for (unsigned sets = 0; sets < unions.size(); ++sets) {
      if (std::popcount(unions[sets]) == kElements) cover = std::min(cover, std::popcount(sets));
    }
    sizes.insert(cover);
    const Instance supplier{{}, {step}, LowerBoundedKSupplier{{2, {1}}}};
    EXPECT_EQ(ExpectFactor("auto", supplier, 1), cover <= 2 ? 1 : 3);
    ExpectFactor("skeleton", supplier, 3);
    const Instance radii{{}, {step}, LowerBoundedSumOfRadii{{4, {1}}}};
    EXPECT_EQ(ExpectFactor("auto", radii, 1), std::min(cover, 3));
    ExpectFactor("primal-dual", radii, 3.83);
  }
  EXPECT_TRUE(sizes.contains(2) && sizes.contains(3));
}

TEST(Minimums, AWholeRelaxationOfRadiiClosesItsNode) {
  const Instance instance = test::SmallInstance("lower_bounded_sum_of_radii", 89909);
  const Result result = test::SolveWith("auto", instance, test::ToGap(0));
  ASSERT_EQ(result.outcome(), Outcome::kOptimal) << result.lower_bound;
  EXPECT_DOUBLE_EQ(result.plan->objective(), test::BruteForce(instance));
}

TEST(Minimums, SaysWhyThereIsNoPlan) {
  const auto why = [](const LowerBounded& problem, std::vector<double> distances) {
    Instance instance{{}, {test::MakeStep({0, 1}, {2, 3})}, LowerBoundedKSupplier{problem}};
    instance.steps[0].distances = std::move(distances);
    std::string reason = test::WhyInfeasible(instance);
    instance.problem = LowerBoundedSumOfRadii{problem};
    EXPECT_EQ(test::WhyInfeasible(instance), reason);
    return reason;
  };
  EXPECT_THAT(why({1, {5, 3}}, {1, 1, 1, 1}),
              HasSubstr("minimum is 3 clients, but there are only 2"));
  EXPECT_THAT(why({2, {1, 2}}, {1, kInfinity, kInfinity, 1}), HasSubstr("client 1 "));
  EXPECT_THAT(why({1, {1}}, {1, kInfinity, kInfinity, 1}), HasSubstr("k is 1"));
}

}  // namespace
}  // namespace relocus::papers::primal_dual
