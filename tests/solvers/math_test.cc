// The parts that every engine shares.
#include <gtest/gtest.h>

#include <random>
#include <type_traits>

#include "solvers/base/visit.h"
#include "solvers/math/node_queue.h"
#include "solvers/math/safe_sum.h"
#include "solvers/space/dijkstra.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

TEST(SafeSum, EnclosesASumThatDoublesLoseWhole) {
  const SafeSum sum = SafeSum(0x1p60, 0) + SafeSum(1, 0) - SafeSum(0x1p60, 0);
  EXPECT_LE(sum.Lower(), 1);
  EXPECT_GE(sum.Upper(), 1);
  EXPECT_EQ(SafeSum(3, 0).Lower(), 3);
  EXPECT_EQ(SafeSum().Upper(), 0);
  EXPECT_EQ((SafeSum(kInfinity, 0) + SafeSum(1, 1)).Lower(), kInfinity);
  EXPECT_EQ(SafeSum(-kInfinity, 1).Upper(), -kInfinity);
}

// Products of whole numbers, whose exact sum fits 128 bits. Half of the lists nearly cancel.
TEST(SafeSum, EnclosesTheExactSumClosely) {
  int inexact = 0;
  for (int seed = 0; seed < Seeds(2000); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    const int count = 1 + random() % 300;
    __int128 exact = 0;
    SafeSum running;
    double plain = 0;
    double size = 0;
    for (int i = 0; i < count; ++i) {
      const int64_t a = random() >> (11 + random() % 50);
      const int64_t b = (random() >> 11) * (seed % 2 == 0 && exact > 0 ? -1 : 1);
      const double term = static_cast<double>(a) * static_cast<double>(b);
      exact += static_cast<__int128>(a) * b;
      running += SafeSum(term, 1);
      plain += term;
      size += std::abs(term);
    }
    for (const SafeSum& sum : {running, SafeSum(plain, count, size)}) {
      ASSERT_TRUE(static_cast<__int128>(std::ceil(sum.Lower())) <= exact);
      ASSERT_TRUE(static_cast<__int128>(std::floor(sum.Upper())) >= exact);
      ASSERT_LE(sum.Upper() - sum.Lower(), 1e-12 * size);
    }
    if (static_cast<__int128>(plain) != exact) ++inexact;
  }
  EXPECT_GT(inexact, 1900);
}

std::string PopAll(NodeQueue<char>& queue) {
  std::string order;
  while (!queue.empty()) order += queue.Pop().node;
  return order;
}

NodeQueue<char> FourNodes(QueueRules rules) {
  NodeQueue<char> queue(rules);
  for (char name = 'a'; const double bound : {2, 1, 1, 3}) queue.Push(bound, name++, 10);
  return queue;
}

TEST(NodeQueue, TakesTheLeastBoundAndBreaksTiesByAge) {
  NodeQueue<char> oldest = FourNodes({});
  EXPECT_EQ(oldest.best(), 'b');
  EXPECT_EQ(PopAll(oldest), "bcad");
  NodeQueue<char> newest = FourNodes({.newest_first = true});
  EXPECT_EQ(PopAll(newest), "cbad");
}

TEST(NodeQueue, ItsBoundKeepsWhatWasClosedOrPruned) {
  NodeQueue<char> queue = FourNodes({});
  queue.Prune(2);
  EXPECT_EQ(queue.bound(), 1);
  EXPECT_EQ(PopAll(queue), "bc");
  EXPECT_EQ(queue.least_open(), kInfinity);
  EXPECT_EQ(queue.bound(), 2);
  queue.Close(1.5);
  queue.Close(4);
  EXPECT_EQ(queue.bound(), 1.5);
}

TEST(NodeQueue, DivesOrGivesUpWhenItIsFull) {
  NodeQueue<char> diving = FourNodes({.most_bytes = 30, .dive_when_full = true});
  EXPECT_EQ(PopAll(diving), "dbca");
  NodeQueue<char> strict = FourNodes({.most_bytes = 30});
  EXPECT_THROW(strict.Pop(), OutOfRoom);
  EXPECT_EQ(strict.bound(), 1);
  strict.Prune(3);
  EXPECT_EQ(strict.Pop().node, 'b');
  strict.Hold(11);
  EXPECT_THROW(strict.Pop(), OutOfRoom);
}

TEST(Visit, AVisitorTakesOnlyWhatItNames) {
  const auto named = [](const OneOf<MinLoad, LowerBoundedKSupplier> auto& p) { return p.k; };
  const auto other = [](const DynamicKMedian& /*p*/) { return 0U; };
  using Both = Overloaded<std::decay_t<decltype(named)>, std::decay_t<decltype(other)>>;
  static_assert(std::is_invocable_v<Both, MinLoad> &&
                !std::is_invocable_v<Both, LowerBoundedSumOfRadii>);
  EXPECT_EQ(Visit<int>(std::variant<DynamicKMedian, MinLoad>(MinLoad{3}), named, other), 3);
}

TEST(Dijkstra, StopsAtTheCeiling) {
  Stop stop;
  const Dijkstra path({5, {0, 1, 2}, {1, 2, 3}, {0.25, 0.5, 0.5}}, stop);
  const std::vector<Point> all = {0, 1, 2, 3, 4};
  EXPECT_EQ(path.From(0, all), (std::vector<double>{0, 0.25, 0.75, 1.25, kInfinity}));
  EXPECT_EQ(path.From(0, all, 1), (std::vector<double>{0, 0.25, 0.75, 1, 1}));
  EXPECT_EQ(path.From(3, all, 100), (std::vector<double>{1.25, 1, 0.5, 0, 100}));
  EXPECT_EQ(path.From(3, all, 0), std::vector<double>(5));
  std::vector<double> table(4);
  Dijkstra({2}, stop).AllPairs(1, table.data());
  EXPECT_EQ(table, (std::vector<double>{0, 1, 1, 0}));
}

}  // namespace
}  // namespace relocus::test
