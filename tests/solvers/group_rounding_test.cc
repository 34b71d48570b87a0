// The claims of An, Norouzi-Fard and Svensson, and of Blanchard and Schabanel.
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "solvers/base/uniform.h"
#include "solvers/engines/facility_location/plan.h"
#include "solvers/papers/exponential_clocks/exponential_clocks.h"
#include "solvers/papers/interval_rounding/interval_rounding.h"
#include "solvers/papers/radius_rounding/radius_rounding.h"
#include "solvers/papers/shared/group_program.h"
#include "solvers/space/make_distances.h"
#include "tests/support/fractional_instances.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::papers {
namespace {

using exponential_clocks::Rates;
using exponential_clocks::RoundByClocks;
using interval_rounding::RoundIntervals;
using radius_rounding::Periods;
using radius_rounding::RadiusFactor;
using radius_rounding::RoundRadii;
using test::Seeds;

struct Scene {
  explicit Scene(Instance given) : instance(std::move(given)) {}

  // The whole program, with every variable.
  Fractional SolveWhole() {
    std::vector<std::vector<int>> support(model.visit_count());
    double dearest = 0;
    for (int v = 0; v < model.visit_count(); ++v) {
      for (int s = model.first_slot(model.step_of(v)); s < model.first_slot(model.step_of(v) + 1);
           ++s) {
        if (model.Cost(s, v) == facility_location::kNoWay) continue;
        support[v].push_back(s);
        dearest = std::max<double>(dearest, model.Cost(s, v));
      }
    }
    return SolveOnSupport(model, support, dearest / 100, stop);
  }

  // Far from whole: each client has a few sites, and now and then shifts some of its shares.
  Fractional RandomShares() {
    Fractional x(model.visit_count());
    std::vector<std::vector<double>> weights(model.client_count(),
                                             std::vector<double>(model.site_count()));
    for (int v = 0; v < model.visit_count(); ++v) {
      if (model.client(v) == kNone) continue;
      std::vector<double>& own = weights[model.client(v)];
      const int t = model.step_of(v);
      for (int changes = t == 0 ? 3 : random() % 4 == 0; changes > 0; --changes)
        own[random() % own.size()] = 1 + random() % 9;
      double sum = 0;
      for (int s = model.first_slot(t); s < model.first_slot(t + 1); ++s)
        sum += own[model.slot(s).site];
      if (sum == 0) own[model.slot(model.first_slot(t)).site] = sum = 1;
      for (int s = model.first_slot(t); s < model.first_slot(t + 1); ++s) {
        if (own[model.slot(s).site] > 0) x[v].push_back({s, own[model.slot(s).site] / sum});
      }
    }
    return x;
  }

  double Value(const Fractional& x) const { return CostsOf(model, x).total() * model.unit(); }

  Instance instance;
  Stop stop;
  Team team{1, stop};
  std::unique_ptr<Distances> distances = MakeDistances(instance, stop);
  GroupModel model{instance, *distances, team};
  std::mt19937_64 random{1};
};

Instance Drifting(int seed, bool radii, int steps = 6) {
  Instance instance = test::Herds(seed, 12, steps, /*absences=*/seed % 2 == 0);
  instance.problem = radii ? Problem(DynamicSumOfRadii{{{1.0 + seed % 3}}, 0.7})
                           : DynamicFacilityLocation{{{4.0 + seed % 9}}, 2};
  return instance;
}

TEST(GroupProgram, GeneratedVariablesReachTheValueOfTheWholeProgram) {
  for (int seed = 0; seed < Seeds(12); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(Drifting(seed, seed % 4 < 2));
    const double whole = scene.Value(scene.SolveWhole());
    double bound = 0;
    const double value =
        scene.Value(SolveProgram(
                        scene.model, seed, [&](double b) { bound = b * scene.model.unit(); },
                        [](const Fractional& /*draft*/) {}, scene.team)
                        .x);
    EXPECT_LE(bound, whole * (1 + 1e-6));
    EXPECT_GE(value, whole * (1 - 1e-6));
    EXPECT_LE(value, bound * (1 + kProgramTolerance));
  }
}

TEST(GroupProgram, DearSwitchesDoNotKeepItFromClp) {
  Instance instance = test::MakeTowns({.count = 40, .steps = 4, .visitors = true}, 0);
  instance.problem = DynamicSumOfRadii{{{2}}, 10'000};
  Scene scene(instance);
  int rounds = 0;
  double bound = 0;
  const auto [x, solved] = SolveProgram(
      scene.model, 0,
      [&](double b) {
        bound = b;
        ++rounds;
      },
      [](const Fractional& /*draft*/) {}, scene.team);
  EXPECT_LE(CostsOf(scene.model, x).total(), bound * (1 + kProgramTolerance));
  EXPECT_TRUE(solved);
  EXPECT_LT(rounds, 32) << "each is a fifth longer than the last";
}

TEST(GroupProgram, TheTreeIsWorthOne) {
  for (int height = 1; height <= 5; ++height) {
    Scene scene(test::BinaryTree(height));
    EXPECT_NEAR(scene.Value(scene.SolveWhole()), 1, 1e-6) << height;
    EXPECT_NEAR(test::SolveWith("radius-rounding", scene.instance, test::ToGap(0)).lower_bound, 1,
                kProgramTolerance);
  }
}

TEST(Preprocessing, AtMostDoublesEachPartOfTheCostAndHoldsSharesStill) {
  int cuts = 0;
  for (int seed = 0; seed < Seeds(200); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(Drifting(seed, seed % 4 < 2, 15));
    const GroupModel& model = scene.model;
    scene.random.seed(seed);
    Fractional x = scene.RandomShares();
    const FractionalCosts before = CostsOf(model, x);
    int boundaries = 0;
    for (const auto& [visits] : Preprocess(model, x)) {
      boundaries += model.Before(visits[0]) != kNone ? 1 : 0;
      for (const int v : visits) {
        double sum = 0;
        for (const auto [slot, share] : x[v]) {
          sum += share;
          ASSERT_TRUE(v == visits[0] ||
                      ShareAt(x[model.Before(v)], model.slot(slot).before) == share);
        }
        ASSERT_NEAR(sum, 1, 1e-9);
      }
    }
    const FractionalCosts after = CostsOf(model, x);
    EXPECT_LE(after.service, 2 * before.service);
    EXPECT_LE(boundaries * double{model.switching()}, 2 * before.switching);
    for (int t = 0; t < model.step_count(); ++t) EXPECT_LE(after.opening[t], 2 * before.opening[t]);
    EXPECT_LE(after.total(), 2 * before.total());
    cuts += boundaries;
  }
  EXPECT_GT(cuts, 1000);
}

TEST(ExponentialClocks, KeepTheThreeBoundsOfTheirLemma) {
  constexpr int kDraws = 2000;
  for (int seed = 1; seed < Seeds(12); seed += 2) {
    SCOPED_TRACE(seed);
    Scene scene(Drifting(seed, /*radii=*/false));
    const GroupModel& model = scene.model;
    scene.random.seed(seed);
    Fractional x = scene.RandomShares();
    std::vector<double> changed(model.step_count());
    for (const auto& [visits] : Preprocess(model, x)) ++changed[model.step_of(visits[0])];
    std::vector<double> opened(model.slot_count());
    std::vector<double> served(model.step_count());
    std::vector<double> switched(model.step_count());
    for (int draw = 0; draw < kDraws; ++draw) {
      const facility_location::Plan plan(
          model, RoundByClocks(model, x, Rates::kDemand, scene.random, scene.stop));
      for (int s = 0; s < model.slot_count(); ++s)
        opened[s] += plan.members(s).empty() ? 0 : 1.0 / kDraws;
      for (int v = 0; v < model.visit_count(); ++v) {
        if (plan.at(v) == kNone) continue;
        served[model.step_of(v)] += plan.paid(v) / kDraws;
        if (model.Before(v) != kNone && plan.at(model.Before(v)) != model.slot(plan.at(v)).before)
          switched[model.step_of(v)] += 1.0 / kDraws;
      }
    }
    std::vector<double> y(model.slot_count());
    std::vector<double> connection(model.step_count());
    for (int v = 0; v < model.visit_count(); ++v) {
      for (const auto [slot, share] : x[v]) {
        y[slot] = std::max(y[slot], share);
        connection[model.step_of(v)] += share * model.Cost(slot, v);
      }
    }
    // Four and a half standard deviations.
    for (int s = 0; s < model.slot_count(); ++s)
      EXPECT_LE(opened[s], y[s] + 4.5 * std::sqrt(y[s] * (1 - y[s]) / kDraws) + 1e-9);
    for (int t = 0; t < model.step_count(); ++t) {
      EXPECT_LE(served[t], 6 * connection[t]);
      EXPECT_LE(switched[t], 7 * changed[t]);
    }
    // Among the seeds of a higher effort, some have no switch to bound.
    if (seed < 12) {
      EXPECT_GT(std::reduce(switched.begin(), switched.end()), 0);
    }
  }
}

// Sites 0 and 1 are here, and 2 is far away. Client 0 goes from half of sites 0 and 2 to site 2
// alone, and the light ones keep half of sites 0 and 1.
TEST(ExponentialClocks, AHeavyClientThatChangesDragsAllItsLightFollowersAlong) {
  constexpr int kLight = 200;
  constexpr int kDraws = 400;
  Step step =
      test::MakeStep(std::vector<Point>(1 + kLight), {0, 1, 2}, std::vector(1 + kLight, 1e-6));
  step.demands[0] = 1;
  Scene scene({test::Line({0, 0, 1}), {step, step}, DynamicFacilityLocation{{{1}}, 1}});
  const GroupModel& model = scene.model;
  Fractional x(model.visit_count());
  for (int v = 0; v < model.visit_count(); ++v) {
    const int first = model.first_slot(model.step_of(v));
    if (model.client(v) > 0) x[v] = {{first, 0.5}, {first + 1, 0.5}};
    if (model.client(v) == 0)
      x[v] = first == 0 ? Fractional::value_type{{0, 0.5}, {2, 0.5}}
                        : Fractional::value_type{{first + 2, 1}};
  }
  const auto mean_switches = [&](Rates rates) {
    double switches = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      const std::vector<int> at = RoundByClocks(model, x, rates, scene.random, scene.stop);
      for (int v = 0; v < model.first_visit(1); ++v)
        switches += at[v] != kNone && model.slot(at[v]).after != at[model.After(v)] ? 1 : 0;
    }
    return switches / kDraws;
  };
  EXPECT_LE(mean_switches(Rates::kEqual), 7);
  EXPECT_GT(mean_switches(Rates::kDemand), 14);
}

TEST(ExponentialClocks, CostMoreOnDeeperTreesFromTheUniformSolution) {
  double shallower = 1;
  for (const int height : {2, 4, 7}) {
    Scene scene(test::BinaryTree(height));
    const GroupModel& model = scene.model;
    Fractional x(model.visit_count());
    for (int v = 0; v < model.visit_count(); ++v) {
      for (int level = 0; level < height && model.client(v) != kNone; ++level) {
        x[v].push_back({(1 << level) - 1 + model.client(v) % (1 << level), 1.0 / height});
      }
    }
    ASSERT_NEAR(scene.Value(x), 1, 1e-9);
    double mean = 0;
    for (int draw = 0; draw < 1000; ++draw)
      mean += facility_location::Plan(
                  model, RoundByClocks(model, x, Rates::kDemand, scene.random, scene.stop))
                  .Cost() *
              model.unit() / 1000;
    EXPECT_GE(mean, shallower) << height;
    shallower = mean * 1.01;
  }
}

TEST(IntervalRounding, TakesEachSiteAsOftenAsItsShareAndSwitchesOnlyBetweenIntervals) {
  constexpr int kDraws = 4000;
  Scene scene(Drifting(2, /*radii=*/false));
  const GroupModel& model = scene.model;
  Fractional x = scene.RandomShares();
  const std::vector<Interval> intervals = Preprocess(model, x);
  std::vector<std::vector<double>> taken(x.size(), std::vector<double>(model.slot_count()));
  for (int draw = 0; draw < kDraws; ++draw) {
    const std::vector<int> at = RoundIntervals(model, x, scene.random);
    for (const auto& [visits] : intervals) {
      taken[visits[0]][at[visits[0]]] += 1.0 / kDraws;
      for (const int v : visits) ASSERT_EQ(model.slot(at[v]).site, model.slot(at[visits[0]]).site);
    }
  }
  for (const auto& [visits] : intervals) {
    for (const auto [slot, share] : x[visits[0]]) EXPECT_NEAR(taken[visits[0]][slot], share, 0.04);
  }
}

TEST(RadiusRounding, MeetsItsFactorInPeriodsOfAtMostTwiceAsManyIntervalsAsClients) {
  int cut = 0;
  for (int seed = 0; seed < Seeds(60); ++seed) {
    SCOPED_TRACE(seed);
    Scene scene(Drifting(seed, /*radii=*/true, 2 + seed % 40));
    const GroupModel& model = scene.model;
    scene.random.seed(seed);
    Fractional x = scene.RandomShares();
    const double value = CostsOf(model, x).total();
    const std::vector<Interval> intervals = Preprocess(model, x);
    const std::vector<int> starts = Periods(model, intervals);
    cut += starts.size() > 2 ? 1 : 0;
    const bool absences = seed % 2 == 0;
    for (size_t q = 0; q + 1 < starts.size() && !absences; ++q) {
      EXPECT_LE(std::ranges::count_if(intervals,
                                      [&](const Interval& interval) {
                                        return model.step_of(interval.visits.back()) >= starts[q] &&
                                               model.step_of(interval.visits[0]) < starts[q + 1];
                                      }),
                2 * model.client_count());
    }
    const facility_location::Plan plan(model,
                                       RoundRadii(model, x, intervals, scene.random, scene.stop));
    EXPECT_TRUE(EvaluatePlan(scene.instance, model.ToSolution(plan.at()), scene.stop)->feasible());
    for (const auto& [visits] : intervals) {
      for (const int v : std::span(visits).subspan(1)) {
        ASSERT_TRUE(model.slot(plan.at(v)).before == plan.at(model.Before(v)) ||
                    std::ranges::binary_search(starts, model.step_of(v)));
      }
    }
    EXPECT_LE(plan.Cost(), RadiusFactor(scene.instance) * value);
  }
  EXPECT_GT(cut, 20);
}

}  // namespace
}  // namespace relocus::papers
