#include "solvers/engines/facility_location/distance_orders.h"

#include <algorithm>
#include <bit>

#include "absl/container/fixed_array.h"

namespace relocus::facility_location {
namespace {

constexpr int64_t kMostKept = (int64_t{512} << 20) / sizeof(int) / kLanes;

void Sort(const Row& row, std::vector<int>& order) {
  const int size = kLanes * row.size();
  // The bits of floats that are not negative rise with their values.
  absl::FixedArray<uint64_t, 1024> keys(size);
  uint64_t* end = keys.data();
  for (int v = 0; v < size; ++v) {
    if (At(row.costs, v) < kNoWay)
      *end++ = uint64_t{std::bit_cast<uint32_t>(At(row.costs, v))} << 32 | v;
  }
  std::sort(keys.data(), end);
  order.assign(keys.data(), end);
}

}  // namespace

DistanceOrders::DistanceOrders(const Model& model, Team& team) {
  if (!model.radii() || model.pair_count() > kMostKept) return;
  kept_.resize(model.slot_count());
  std::vector<std::vector<Lanes>> rows(team.size());
  team.ForEach(model.slot_count(),
               [&](int slot, int member) { Sort(model.RowOf(slot, rows[member]), kept_[slot]); });
}

std::span<const int> DistanceOrders::Of(int slot, const Row& row, std::vector<int>& scratch) const {
  if (!kept_.empty()) return kept_[slot];
  Sort(row, scratch);
  return scratch;
}

}  // namespace relocus::facility_location
