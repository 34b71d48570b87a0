// The search of a table of moves by blocks, against a look at every entry.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "solvers/base/uniform.h"
#include "solvers/engines/k_median/fleet/move_table.h"
#include "solvers/space/make_distances.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {
namespace {

using k_median::MoveCosts;

void CheckBlocks(const MoveCosts& costs, std::mt19937_64& random) {
  const k_median::MoveTable plain(costs);
  const k_median::MoveTable table(costs);
  std::vector<double> labels(costs.rows.size());
  for (double& label : labels) label = random() % 4 == 0 ? kInfinity : random() % 50 - 20.0;
  std::vector<double> reached(costs.columns.size());
  table.blocks().Relax(labels, std::vector{3, 1}, reached);
  std::vector<k_median::ColumnValue> columns;
  for (int b = 0; b < reached.size(); ++b) {
    double least = kInfinity;
    for (int a = 0; a < labels.size(); ++a) {
      ASSERT_EQ(table.Cost(a, b), plain.Cost(a, b));
      least = std::min(least, labels[a] + plain.Cost(a, b));
    }
    ASSERT_GE(reached[b], least);
    ASSERT_LE(reached[b], least + 1e-6 * (least + 20));
    if (random() % 3 == 0) columns.push_back({b, 30 * Uniform(random)});
  }
  std::vector<int> rows(labels.size());
  std::iota(rows.begin(), rows.end(), 0);
  const double most = random() % 2 == 0 ? kInfinity : 10;
  const std::vector<k_median::BestColumns> best = table.blocks().Cheapest(rows, columns, most);
  for (const int a : rows) {
    std::vector<double> sums;
    sums.reserve(columns.size());
    for (const auto [b, value] : columns)
      sums.push_back(std::min<double>(plain.Cost(a, b), most) + value);
    std::vector<double> sorted = sums;
    std::ranges::sort(sorted);
    for (size_t i = 0; i < best[a].size(); ++i) ASSERT_EQ(sums[best[a][i]], sorted[i]);
  }
}

TEST(Moves, SkippingBlocksLosesNothing) {
  for (int seed = 0; seed < Seeds(48); ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937_64 random(seed);
    Instance instance = Clumps(seed, 60, seed % 8 == 0 ? 300 : 70, 4);
    instance.problem = DynamicKMedian{.k = 1, .max_move = seed % 5 == 0 ? 20 : kInfinity};
    std::vector<Point> points(instance.steps[0].clients.size() + 60);
    std::iota(points.begin(), points.end(), 0);
    instance.steps = {MakeStep(points, points)};
    if (seed % 3 > 0) instance = OnOneWayStreets(std::move(instance), seed);
    if (seed % 3 == 2) {
      instance = AsMatrix(std::move(instance));
      for (double& distance : std::get<Matrix>(instance.space.kind).distances)
        distance = random() % 4 == 0 ? random() % 9 : distance;
    }
    Stop stop;
    const auto distances = MakeDistances(instance, stop);
    const Fleet fleet = FleetOf(instance.problem).value();
    const k_median::MoveRules rules{*distances, stop, fleet, 1e9};
    // Room for all rows, for a few, or for none.
    rules.room = seed % 4 < 2 ? 1 << 30 : seed % 4 == 2 ? 5000 : 0;
    MoveCosts costs{rules,
                    {points.begin(), points.begin() + 80},
                    {points.begin() + 30, points.end()},
                    {2},
                    seed % 2 == 0 ? MoveCosts::kForward : MoveCosts::kBackward};
    while (seed % 7 == 0 && costs.weights.size() < points.size())
      costs.weights.push_back(random() % 4);
    CheckBlocks(costs, random);
  }
}

}  // namespace
}  // namespace relocus::test
