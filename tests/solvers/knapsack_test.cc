#include "solvers/math/knapsack.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "solvers/base/uniform.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

struct Thing {
  double profit = 0;
  double load = 0;
};

double BestSubset(const std::vector<Thing>& things, Room room) {
  double best = -kInfinity;
  for (unsigned subset = 0; subset < 1U << things.size(); ++subset) {
    Thing sum;
    for (size_t i = 0; i < things.size(); ++i) {
      if ((subset >> i & 1) != 0) sum = {sum.profit + things[i].profit, sum.load + things[i].load};
    }
    if (sum.load >= room.least && sum.load <= room.most) best = std::max(best, sum.profit);
  }
  return best;
}

TEST(Knapsack, TakesPartOfTheCriticalItemOrPassesItOver) {
  Knapsack knapsack;
  knapsack.Add(0, 6, 2);
  knapsack.Add(1, 8, 4);
  knapsack.Add(2, 3, 3);
  knapsack.Add(3, -10, 5);
  EXPECT_NEAR(knapsack.Relax(0, 5, {}), 12, 1e-9);
  EXPECT_EQ(knapsack.price(), 2);
  EXPECT_NEAR(knapsack.Branch(100), 9, 1e-9);
  EXPECT_NEAR(knapsack.Relax(10, 20, {}), 15, 1e-9);
  EXPECT_EQ(knapsack.price(), -2);
  EXPECT_NEAR(knapsack.Branch(100), 7, 1e-9);
  EXPECT_EQ(knapsack.Relax(15, 20, {}), -kInfinity);
}

// Every second list has ties. Things that yield less than a margin are left out of every third.
TEST(Knapsack, FindsTheBestSubsetAndNeverClaimsLess) {
  Knapsack knapsack;
  int floors = 0;
  int impossible = 0;
  for (int seed = 0; seed < Seeds(6000); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    std::vector<Thing> things(random() % 11);
    for (auto& [profit, load] : things) {
      load = random() % 9;
      profit = seed % 2 == 0 ? random() % 9 - 4.0 : 10 * Uniform(random) - 5;
    }
    Room room{random() % 2 == 0 ? 0.0 : random() % 30};
    room.most = room.least + random() % 12;
    const Knapsack::Unlisted unlisted{seed % 3 == 0 ? Uniform(random) : kInfinity,
                                      2 * Uniform(random)};
    knapsack.Clear();
    for (const auto& [profit, load] : things) {
      if (load == 0 || profit > -unlisted.margin * load - unlisted.loss)
        knapsack.Add(0, profit, load);
    }
    const double best = BestSubset(things, room);
    const double relaxed = knapsack.Relax(room.least, room.most, unlisted);
    floors += knapsack.price() < 0 ? 1 : 0;
    const bool hurried = seed % 7 == 0;
    const double whole = knapsack.Branch(hurried ? 3 : 100000);
    ASSERT_LE(whole, relaxed);
    ASSERT_GE(whole, best);
    if (hurried || unlisted.margin < kInfinity) continue;
    if (best == -kInfinity) {
      ASSERT_EQ(whole, best);
      ++impossible;
      continue;
    }
    Thing taken;
    for (const Knapsack::Item& item : knapsack.items())
      taken = {taken.profit + item.part * item.profit, taken.load + item.part * item.load};
    ASSERT_NEAR(whole, best, 1e-9);
    ASSERT_NEAR(taken.profit, best, 1e-9);
    ASSERT_TRUE(room.Holds(taken.load));
  }
  EXPECT_GT(floors, 500);
  EXPECT_GT(impossible, 200);
}

}  // namespace
}  // namespace relocus::test
