#include "solvers/engines/k_median/fleet/move_table.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/container/fixed_array.h"
#include "absl/container/flat_hash_map.h"
#include "solvers/engines/k_median/kernels.h"

namespace relocus::k_median {
namespace {

// A float that was rounded down is short by less than this fraction.
constexpr double kFloatLoss = 2e-7;
// Entries between two looks at the clock.
constexpr size_t kWorkPerCheck = 1 << 19;

}  // namespace

MoveTable::MoveTable(const MoveRules& rules, std::vector<Point> rows, std::vector<Point> columns,
                     std::vector<double> weights, Direction direction)
    : rules_(rules),
      rows_(std::move(rows)),
      columns_(std::move(columns)),
      weights_(std::move(weights)),
      direction_(direction),
      kept_(rows_.size()) {
  if (weights_.size() > 1 || rules.distances.traits().triangle_slack > 0) return;
  // Under a limit, a detour can be legal where the straight way is not.
  if (!rules.fleet.Allows(rules.distances.traits().longest)) return;
  absl::flat_hash_map<Point, int> column_at(columns_.size());
  for (int b = 0; b < columns_.size(); ++b) column_at.emplace(columns_[b], b);
  for (const Point point : rows_) {
    const auto [found, added] = column_at.emplace(point, columns_.size());
    if (added) columns_.push_back(point);
    twins_.push_back(found->second);
  }
}

MoveTable::~MoveTable() {
  for (float* row : kept_) {
    if (row != nullptr) rules_.room += columns_.size() * sizeof(float);
    delete[] row;
  }
}

float MoveTable::CostAt(double distance, int row, int column) const {
  if (!rules_.fleet.Allows(distance)) return rules_.forbidden;
  return distance * Pick(weights_, direction_ == kForward ? row : column) * kRoundDown;
}

float MoveTable::Cost(int row, int column) const {
  if (row == kNone || column == kNone) return 0;
  if (const float* kept = kept_[row].load(std::memory_order_acquire)) return kept[column];
  const Distances& distances = rules_.distances;
  return CostAt(direction_ == kForward ? distances.Between(rows_[row], columns_[column])
                                       : distances.Between(columns_[column], rows_[row]),
                row, column);
}

const float* MoveTable::Row(int row, std::vector<float>& spare) const {
  if (const float* kept = kept_[row].load(std::memory_order_acquire)) return kept;
  absl::FixedArray<double, 1024> space(columns_.size());
  const std::span<double> lengths = space;
  if (columns_.size() > 1024) rules_.stop.Check();
  const Points point(&rows_[row], 1);
  direction_ == kForward ? rules_.distances.Table(point, columns_, lengths.data())
                         : rules_.distances.Table(columns_, point, lengths.data());
  const auto fill = [&](float* costs) {
    for (int b = 0; b < columns_.size(); ++b) costs[b] = CostAt(lengths[b], row, b);
    return costs;
  };
  if (rules_.room <= 0) {
    spare.resize(columns_.size());
    return fill(spare.data());
  }
  auto costs = std::make_unique_for_overwrite<float[]>(columns_.size());
  // Another thread may have kept the row meanwhile.
  if (float* other = nullptr; !kept_[row].compare_exchange_strong(other, fill(costs.get())))
    return other;
  rules_.room -= columns_.size() * sizeof(float);
  return costs.release();
}

void MoveTable::Relax(std::span<const double> labels, std::span<const int> first,
                      std::span<double> out) const {
  absl::FixedArray<double, 1024> reached_space(columns_.size(), kInfinity);
  absl::FixedArray<char, 1024> done_space(labels.size(), 0);
  const std::span<double> reached = reached_space;
  const std::span<char> done = done_space;
  std::vector<float> spare;
  const int lowest = std::ranges::min_element(labels) - labels.begin();
  const double least = labels[lowest];
  size_t work = 0;
  const auto relax = [&](int a) {
    // If another row reaches this very point for less, it reaches all others for less too. That
    // takes the triangle inequality in the table's direction, and no symmetry.
    if (!twins_.empty() && reached[twins_[a]] + kFloatLoss * (labels[a] - least) <= labels[a])
      return;
    if (labels[a] == kInfinity || std::exchange(done[a], 1) != 0) return;
    RelaxRow(labels[a], Row(a, spare), reached);
    if ((work += reached.size()) > kWorkPerCheck) {
      work = 0;
      rules_.stop.Check();
    }
  };
  relax(lowest);
  for (const int a : first) relax(a);
  for (int a = 0; a < labels.size(); ++a) relax(a);
  std::copy_n(reached.begin(), out.size(), out.begin());
}

}  // namespace relocus::k_median
