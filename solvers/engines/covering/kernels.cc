#include "solvers/engines/covering/kernels.h"

#include <bit>

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/engines/covering/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::covering::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Doubles = hn::CappedTag<double, 8>;

// A bit for each of kLanes values that passes the test.
template <typename Test>
HWY_INLINE uint32_t Bits(const double* values, const Test& test) {
  const Doubles d;
  uint32_t bits = 0;
  HWY_UNROLL(16)
  for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    uint8_t part[8];
    hn::StoreMaskBits(d, test(hn::LoadU(d, values + lane)), part);
    bits |= uint32_t{part[0]} << lane;
  }
  return bits;
}

void LanesWithin(const double* table, double radius, std::span<uint32_t> lanes) {
  const auto within = [&](auto distances)
                          HWY_ATTR { return distances <= hn::Set(Doubles(), radius); };
  for (size_t i = 0; i < lanes.size(); ++i) lanes[i] = Bits(table + i * kLanes, within);
}

int FindAtLeast(std::span<const double> values, double least, int* positions) {
  const auto enough = [&](auto some) HWY_ATTR { return some >= hn::Set(Doubles(), least); };
  int count = 0;
  size_t i = 0;
  for (; i + kLanes <= values.size(); i += kLanes) {
    for (uint32_t bits = Bits(&values[i], enough); bits != 0; bits &= bits - 1)
      positions[count++] = i + std::countr_zero(bits);
  }
  for (; i < values.size(); ++i) {
    if (values[i] >= least) positions[count++] = i;
  }
  return count;
}

// At a multiplier, a group asks for as many facilities as save it more than that. So the step ends
// at the largest, over n, of the lesser of what the n-th saves and of where asking for n leads.
void StepGroups(std::span<const Lanes> reached, float busy, int count, GroupBlock* blocks) {
  const Floats d;
  for (size_t b = 0; b < reached.size(); ++b) {
    GroupBlock& block = blocks[b];
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto step = hn::Load(d, &block.step[lane]);
      auto asked =
          hn::NegMulAdd(step, hn::Load(d, &reached[b][lane]), hn::Load(d, &block.multiplier[lane]));
      auto saved = hn::Load(d, &block.most[lane]);
      auto best = hn::Zero(d);
      for (int n = 0; n < count; ++n) {
        asked += step;
        best = hn::Max(best, hn::Min(asked, saved));
        saved *= hn::Set(d, busy);
        if (hn::AllTrue(d, saved <= best)) break;
      }
      best = hn::Min(best, hn::Load(d, &block.limit[lane]));
      hn::Store(best, d, &block.multiplier[lane]);
      hn::Store(hn::Load(d, &block.drift[lane]) + (best - hn::Load(d, &block.start[lane])), d,
                &block.drift[lane]);
    }
  }
}

}  // namespace relocus::covering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus::covering {

HWY_EXPORT(LanesWithin);
HWY_EXPORT(FindAtLeast);
HWY_EXPORT(StepGroups);

void LanesWithin(const double* table, double radius, std::span<uint32_t> lanes) {
  HWY_DYNAMIC_DISPATCH(LanesWithin)(table, radius, lanes);
}

int FindAtLeast(std::span<const double> values, double least, int* positions) {
  return HWY_DYNAMIC_DISPATCH(FindAtLeast)(values, least, positions);
}

void StepGroups(std::span<const Lanes> reached, float busy, int count, GroupBlock* blocks) {
  HWY_DYNAMIC_DISPATCH(StepGroups)(reached, busy, count, blocks);
}

}  // namespace relocus::covering
#endif
