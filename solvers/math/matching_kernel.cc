#include "solvers/math/matching_kernel.h"

#include <algorithm>
#include <limits>

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/math/matching_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

int ScanMatchingRow(int row, double base, const float* costs, MatchingColumns& columns) {
  const hn::ScalableTag<double> d;
  const hn::Rebind<float, decltype(d)> half;
  const size_t size = columns.labels.size();
  const size_t whole = size - size % hn::Lanes(d);
  const double* const potentials = columns.potentials.data();
  const double* const taken = columns.taken.data();
  double* const labels = columns.labels.data();
  double* const via = columns.via.data();
  auto lowest = hn::Set(d, std::numeric_limits<double>::infinity());
  for (size_t b = 0; b < whole; b += hn::Lanes(d)) {
    const auto length = hn::Set(d, base) + hn::PromoteTo(d, hn::LoadU(half, costs + b)) -
                        hn::LoadU(d, potentials + b);
    const auto old = hn::LoadU(d, labels + b);
    hn::StoreU(hn::IfThenElse(length < old, hn::Set(d, row), hn::LoadU(d, via + b)), d, via + b);
    hn::StoreU(hn::Min(length, old), d, labels + b);
    lowest = hn::Min(lowest, hn::Min(length, old));
  }
  double least = hn::GetLane(hn::MinOfLanes(d, lowest));
  for (size_t b = whole; b < size; ++b) {
    if (const double length = base + costs[b] - potentials[b]; length < labels[b]) {
      labels[b] = length;
      via[b] = row;
    }
    least = std::min(least, labels[b]);
  }
  int best = -1;
  for (size_t b = 0; b < whole; b += hn::Lanes(d)) {
    const auto ties = hn::LoadU(d, labels + b) == hn::Set(d, least);
    if (hn::AllFalse(d, ties)) continue;
    const int free = hn::FindFirstTrue(d, hn::And(ties, hn::LoadU(d, taken + b) == hn::Zero(d)));
    if (free >= 0) return b + free;
    if (best < 0) best = b + hn::FindFirstTrue(d, ties);
  }
  for (size_t b = whole; b < size; ++b) {
    if (labels[b] != least) continue;
    if (taken[b] == 0) return b;
    if (best < 0) best = b;
  }
  return best;
}

}  // namespace relocus::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus {

HWY_EXPORT(ScanMatchingRow);

int ScanMatchingRow(int row, double base, const float* costs, MatchingColumns& columns) {
  return HWY_DYNAMIC_DISPATCH(ScanMatchingRow)(row, base, costs, columns);
}

}  // namespace relocus
#endif
