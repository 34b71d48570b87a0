#include "solvers/math/pdhg_kernel.h"

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/math/pdhg_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, PdhgSide::kSlice>;

// The products of the lines from position `at` on.
HWY_INLINE hn::Vec<Floats> Products(const PdhgSide& side, size_t at, const float* with) {
  const Floats d;
  const hn::RebindToSigned<Floats> indices;
  const size_t slice = at / PdhgSide::kSlice;
  auto sum = hn::Zero(d);
  for (size_t e = side.starts[slice] + at % PdhgSide::kSlice; e < side.starts[slice + 1];
       e += PdhgSide::kSlice) {
    sum = hn::MulAdd(hn::LoadU(d, &side.entries[e]),
                     hn::GatherIndex(d, with, hn::LoadU(indices, &side.others[e])), sum);
  }
  return sum;
}

// Stores the values and the next iterate. Returns the reflection.
HWY_INLINE hn::Vec<Floats> Reflect(hn::Vec<Floats> values, float anchoring, size_t at,
                                   PdhgSide& side) {
  const Floats d;
  const auto reflected = values + values - hn::LoadU(d, &side.now[at]);
  const auto pull = hn::LoadU(d, &side.anchor[at]) - reflected;
  hn::StoreU(values, d, &side.values[at]);
  hn::StoreU(hn::MulAdd(hn::Set(d, anchoring), pull, reflected), d, &side.now[at]);
  return reflected;
}

void StepPdhg(float anchoring, PdhgSide& columns, PdhgSide& rows, float* spare) {
  const Floats d;
  const auto get = [&](const std::vector<float>& list, size_t at)
                       HWY_ATTR { return hn::LoadU(d, &list[at]); };
  for (size_t j = 0; j < columns.now.size(); j += hn::Lanes(d)) {
    const auto slope = get(columns.costs, j) - Products(columns, j, rows.now.data());
    const auto free = hn::NegMulAdd(get(columns.steps, j), slope, get(columns.now, j));
    const auto values = hn::Min(hn::Max(free, get(columns.lows, j)), get(columns.highs, j));
    hn::StoreU(Reflect(values, anchoring, j, columns), d, spare + j);
  }
  for (size_t i = 0; i < rows.now.size(); i += hn::Lanes(d)) {
    const auto step = get(rows.steps, i);
    const auto free = hn::NegMulAdd(step, Products(rows, i, spare), get(rows.now, i));
    Reflect(hn::Max(hn::MulAdd(step, get(rows.lows, i), free), hn::Zero(d)) +
                hn::Min(hn::MulAdd(step, get(rows.highs, i), free), hn::Zero(d)),
            anchoring, i, rows);
  }
}

}  // namespace relocus::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus {

HWY_EXPORT(StepPdhg);

void StepPdhg(float anchoring, PdhgSide& columns, PdhgSide& rows, float* spare) {
  HWY_DYNAMIC_DISPATCH(StepPdhg)(anchoring, columns, rows, spare);
}

}  // namespace relocus
#endif
