#include "solvers/engines/k_median/fleet/move_blocks.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/container/fixed_array.h"
#include "absl/container/flat_hash_map.h"
#include "solvers/engines/k_median/fleet/move_kernels.h"
#include "solvers/space/bisection.h"

namespace relocus::k_median {
namespace {

// A float that was rounded down is short by less than this fraction.
constexpr double kFloatLoss = 2e-7;
// Blocks between two looks at the clock.
constexpr size_t kWorkPerCheck = 1 << 15;
// Beyond this, a table keeps only the floors of its rows.
constexpr int64_t kMostCostBytes = int64_t{128} << 20;

using Doubles = absl::FixedArray<LanesOf<double>, 64>;

LanesOf<double> All(double value) {
  LanesOf<double> lanes;
  std::ranges::fill(lanes.at, value);
  return lanes;
}

// The columns, and the points of the rows that have no twin among them. Sets `twins`.
std::vector<Point> WithTwins(const MoveCosts& costs, std::vector<int>& twins) {
  std::vector<Point> points = costs.columns;
  if (!costs.straight_is_best()) return points;
  absl::flat_hash_map<Point, int> column_at(points.size());
  for (int b = 0; b < points.size(); ++b) column_at.emplace(points[b], b);
  for (const Point point : costs.rows) {
    const auto [found, added] = column_at.emplace(point, points.size());
    if (added) points.push_back(point);
    twins.push_back(found->second);
  }
  return points;
}

// The few least of a stream of values.
class Least {
 public:
  Least() { values_.fill(kInfinity); }

  double worst() const { return values_.back(); }
  const BestColumns& indices() const { return indices_; }

  void Offer(double value, int index) {
    if (value >= worst()) return;
    size_t place = values_.size() - 1;
    for (; place > 0 && value < values_[place - 1]; --place) {
      values_[place] = values_[place - 1];
      indices_[place] = indices_[place - 1];
    }
    values_[place] = value;
    indices_[place] = index;
  }

 private:
  std::array<double, std::tuple_size_v<BestColumns>> values_;
  BestColumns indices_{};
};

}  // namespace

MoveBlocks::MoveBlocks(const MoveCosts& costs)
    : costs_(costs),
      points_(WithTwins(costs, twins_)),
      kept_floors_(costs.rows.size(), LanesFor(LanesFor(points_.size())), costs.rules.room),
      kept_costs_(costs.rows.size(), LanesFor(points_.size()), costs.rules.room) {
  const std::vector<Point> points = std::exchange(points_, {});
  columns_.resize(points.size());
  std::iota(columns_.begin(), columns_.end(), 0);
  const auto gather = [&](std::span<const int> columns) {
    points_.resize(columns.size());
    for (size_t i = 0; i < columns.size(); ++i) points_[i] = points[columns[i]];
  };
  const auto lengths_from = [&](int column, std::span<const int> others,
                                std::vector<double>& lengths) {
    gather(others);
    lengths.resize(others.size());
    costs.rules.distances.Table({&points[column], 1}, points_, lengths.data());
  };
  Bisect(columns_, kLanes, kLanes, lengths_from, costs.rules.stop);
  places_.resize(points.size());
  for (int place = 0; place < columns_.size(); ++place) places_[columns_[place]] = place;
  for (int& twin : twins_) twin = places_[twin];
  while (columns_.size() % kLanes != 0) columns_.push_back(columns_.back());
  gather(columns_);
}

MoveBlocks::Row MoveBlocks::GetRow(int row, Spare& spare) const {
  const size_t length = LanesFor(block_count());
  if (const Lanes* floors = kept_floors_.Find(row))
    return {{floors, length}, kept_costs_.Find(row)};
  const auto fill = [&](auto& costs) {
    costs_.Fill(row, points_, columns_.data(), reinterpret_cast<float*>(&costs[0]));
  };
  const bool room = costs_.rules.room > 0;
  const Lanes* costs = nullptr;
  if (room && kept_costs_.bytes() < kMostCostBytes) {
    costs = kept_costs_.Keep(row, [&](Lanes* own) { fill(own); });
  } else {
    spare.costs.resize(block_count());
    fill(spare.costs);
    costs = spare.costs.data();
  }
  const auto find_floors = [&](Lanes* floors) {
    std::ranges::fill(floors[length - 1].at, kInfinity);
    for (size_t b = 0; b < block_count(); ++b) Entry(floors, b) = std::ranges::min(costs[b].at);
  };
  if (room) return {{kept_floors_.Keep(row, find_floors), length}, costs};
  spare.floors.resize(length);
  find_floors(spare.floors.data());
  return {spare.floors, costs};
}

const Lanes* MoveBlocks::CostsOf(int row, const Row& known, std::span<const int> blocks,
                                 Spare& spare) const {
  if (known.costs != nullptr) return known.costs;
  absl::FixedArray<Point, 1024> points(blocks.size() * kLanes);
  absl::FixedArray<int, 1024> columns(points.size());
  absl::FixedArray<float, 1024> costs(points.size());
  for (size_t i = 0; i < blocks.size(); ++i) {
    std::copy_n(&points_[size_t{kLanes} * blocks[i]], kLanes, &points[i * kLanes]);
    std::copy_n(&columns_[size_t{kLanes} * blocks[i]], kLanes, &columns[i * kLanes]);
  }
  costs_.Fill(row, points, columns.data(), costs.data());
  spare.costs.resize(block_count());
  for (size_t i = 0; i < blocks.size(); ++i)
    std::copy_n(&costs[i * kLanes], kLanes, spare.costs[blocks[i]].at);
  return spare.costs.data();
}

void MoveBlocks::Relax(std::span<const double> labels, std::span<const int> first,
                       std::span<double> out) const {
  Doubles reached_space(block_count(), All(kInfinity));
  Doubles limits(LanesFor(block_count()), All(kInfinity));
  absl::FixedArray<int, 1024> blocks(block_count());
  absl::FixedArray<char, 1024> done_space(labels.size(), 0);
  LanesOf<double>* const reached = reached_space.data();
  const std::span<char> done = done_space;
  Spare spare;
  const int lowest = std::ranges::min_element(labels) - labels.begin();
  const double least = labels[lowest];
  size_t work = 0;
  const auto relax = [&](int a) {
    if (labels[a] == kInfinity || std::exchange(done[a], 1) != 0) return;
    const Row row = GetRow(a, spare);
    const std::span<const int> near(
        blocks.data(), BlocksBelow(labels[a], row.floors, limits.data(), blocks.data()));
    if (!near.empty())
      RelaxBlocks(labels[a], CostsOf(a, row, near, spare), near, reached, limits.data());
    if ((work += row.floors.size() + near.size()) > kWorkPerCheck) {
      work = 0;
      costs_.rules.stop.Check();
    }
  };
  // If another row reaches this very point for less, it reaches all others for less too. That takes
  // the triangle inequality in the table's direction, and no symmetry.
  const std::span<const int> twins = twins_;
  const auto beaten = [&](int a) {
    return !twins.empty() &&
           Entry(reached, twins[a]) + kFloatLoss * (labels[a] - least) <= labels[a];
  };
  relax(lowest);
  for (const int a : first) {
    if (!beaten(a)) relax(a);
  }
  for (int a = 0; a < labels.size(); ++a) {
    if (!beaten(a)) relax(a);
  }
  for (size_t b = 0; b < out.size(); ++b) out[b] = Entry(reached, places_[b]);
}

std::vector<BestColumns> MoveBlocks::Cheapest(std::span<const int> rows,
                                              std::span<const ColumnValue> columns,
                                              double most) const {
  struct Member {
    int lane = 0;
    int position = 0;
    double value = 0;
  };
  Doubles least_values(LanesFor(block_count()), All(kInfinity));
  std::vector<int> starts(block_count() + 1);
  for (const auto [column, value] : columns) {
    const int block = places_[column] / kLanes;
    ++starts[block];
    Entry(least_values, block) = std::min(Entry(least_values, block), value);
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Member> members(columns.size());
  for (int i = columns.size() - 1; i >= 0; --i) {
    const int place = places_[columns[i].column];
    members[--starts[place / kLanes]] = {place % kLanes, i, columns[i].value};
  }
  Doubles bounds(least_values.size());
  Spare spare;
  std::vector<BestColumns> best;
  best.reserve(rows.size());
  for (const int a : rows) {
    if (best.size() % 256 == 255) costs_.rules.stop.Check();
    const Row row = GetRow(a, spare);
    AddFloors(row.floors, most, least_values.data(), bounds.data());
    Least least;
    for (int b = FindLeast(bounds); Entry(bounds, b) < least.worst(); b = FindLeast(bounds)) {
      Entry(bounds, b) = kInfinity;
      const Lanes& costs = CostsOf(a, row, {&b, 1}, spare)[b];
      for (int i = starts[b]; i < starts[b + 1]; ++i) {
        const auto [lane, position, value] = members[i];
        least.Offer(std::min<double>(costs[lane], most) + value, position);
      }
    }
    best.push_back(least.indices());
  }
  return best;
}

}  // namespace relocus::k_median
