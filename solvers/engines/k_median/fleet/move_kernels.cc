#include "solvers/engines/k_median/fleet/move_kernels.h"

#include <bit>
#include <cstdint>

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/engines/k_median/fleet/move_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::k_median::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 8>;

HWY_INLINE hn::Vec<Doubles> Widen(const float* costs) {
  return hn::PromoteTo(Doubles(), hn::Load(hn::Rebind<float, Doubles>(), costs));
}

HWY_INLINE unsigned Bits(hn::Mask<Doubles> mask) {
  uint8_t bits[8];
  hn::StoreMaskBits(Doubles(), mask, bits);
  return bits[0];
}

int BlocksBelow(double label, std::span<const Lanes> floors, const LanesOf<double>* limits,
                int* blocks) {
  const Doubles d;
  int count = 0;
  for (int i = 0; i < floors.size(); ++i) {
    unsigned below = 0;
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      below |= Bits(hn::Set(d, label) + Widen(&floors[i][lane]) < hn::Load(d, &limits[i][lane]))
               << lane;
    }
    for (; below != 0; below &= below - 1) blocks[count++] = i * kLanes + std::countr_zero(below);
  }
  return count;
}

void RelaxBlocks(double label, const Lanes* costs, std::span<const int> blocks,
                 LanesOf<double>* reached, LanesOf<double>* limits) {
  const Doubles d;
  for (const int b : blocks) {
    auto most = hn::Zero(d);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto least =
          hn::Min(hn::Load(d, &reached[b][lane]), hn::Set(d, label) + Widen(&costs[b][lane]));
      hn::Store(least, d, &reached[b][lane]);
      most = lane == 0 ? least : hn::Max(most, least);
    }
    Entry(limits, b) = hn::GetLane(hn::MaxOfLanes(d, most));
  }
}

void AddFloors(std::span<const Lanes> floors, double most, const LanesOf<double>* values,
               LanesOf<double>* sums) {
  const Doubles d;
  for (int i = 0; i < floors.size(); ++i) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      hn::Store(hn::Min(Widen(&floors[i][lane]), hn::Set(d, most)) + hn::Load(d, &values[i][lane]),
                d, &sums[i][lane]);
    }
  }
}

int FindLeast(std::span<const LanesOf<double>> values) {
  const Doubles d;
  auto least = hn::Load(d, values[0].at);
  for (const LanesOf<double>& own : values) {
    auto part = hn::Load(d, own.at);
    for (int lane = hn::Lanes(d); lane < kLanes; lane += hn::Lanes(d))
      part = hn::Min(part, hn::Load(d, &own[lane]));
    least = hn::Min(least, part);
  }
  least = hn::MinOfLanes(d, least);
  for (int i = 0; i < values.size(); ++i) {
    unsigned equal = 0;
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d))
      equal |= Bits(hn::Load(d, &values[i][lane]) == least) << lane;
    if (equal != 0) return i * kLanes + std::countr_zero(equal);
  }
  return 0;
}

}  // namespace relocus::k_median::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus::k_median {

HWY_EXPORT(BlocksBelow);
HWY_EXPORT(RelaxBlocks);
HWY_EXPORT(AddFloors);
HWY_EXPORT(FindLeast);

int BlocksBelow(double label, std::span<const Lanes> floors, const LanesOf<double>* limits,
                int* blocks) {
  return HWY_DYNAMIC_DISPATCH(BlocksBelow)(label, floors, limits, blocks);
}

void RelaxBlocks(double label, const Lanes* costs, std::span<const int> blocks,
                 LanesOf<double>* reached, LanesOf<double>* limits) {
  HWY_DYNAMIC_DISPATCH(RelaxBlocks)(label, costs, blocks, reached, limits);
}

void AddFloors(std::span<const Lanes> floors, double most, const LanesOf<double>* values,
               LanesOf<double>* sums) {
  HWY_DYNAMIC_DISPATCH(AddFloors)(floors, most, values, sums);
}

int FindLeast(std::span<const LanesOf<double>> values) {
  return HWY_DYNAMIC_DISPATCH(FindLeast)(values);
}

}  // namespace relocus::k_median
#endif
