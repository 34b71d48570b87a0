#include "solvers/engines/facility_location/kernels.h"

#include <algorithm>
#include <cmath>
#include <vector>

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/engines/facility_location/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::facility_location::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Doubles = hn::CappedTag<double, kLanes>;
using Vector = hn::Vec<Floats>;

// Newton's method finds a projection exactly, mostly in two or three steps.
constexpr int kMostNewtonSteps = 8;
constexpr size_t kPrefetchAhead = 6;

HWY_INLINE Vector Get(const Lanes& lanes, int lane) { return hn::Load(Floats(), lanes.at + lane); }
HWY_INLINE void Put(Vector value, Lanes& lanes, int lane) {
  hn::Store(value, Floats(), lanes.at + lane);
}
HWY_INLINE Vector All(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vector Positive(Vector value) { return hn::Max(value, hn::Zero(Floats())); }
HWY_INLINE float Sum(Vector values) { return hn::GetLane(hn::SumOfLanes(Floats(), values)); }

HWY_INLINE hn::Vec<Doubles> Widen(const Lanes& lanes, int lane) {
  return hn::PromoteTo(Doubles(), hn::Load(hn::Rebind<float, Doubles>(), lanes.at + lane));
}

// How the sum of max(0, multiplier - bid) over some bids stands at a multiplier.
struct Excess {
  Vector sum;
  Vector count;

  HWY_INLINE void Add(Vector multiplier, Vector bid) {
    sum += Positive(multiplier - bid);
    count += hn::IfThenElseZero(bid < multiplier, All(1));
  }
  // Never below the multiplier at which the sum is `wanted`.
  HWY_INLINE Vector NewtonStep(Vector multiplier, Vector wanted) const {
    return hn::IfThenElse(count > All(0), multiplier + (wanted - sum) / hn::Max(count, All(1)),
                          All(kNoWay));
  }
};

void StepShares(CellTable table, std::span<const int> own, BlockState& block, Blend blend,
                Lanes* bids, int* contenders) {
  Cell* const cells = table.cells;
  Lanes spare;
  for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    const Vector scale = Get(block.scale, lane);
    Vector multiplier = Get(block.multiplier, lane);
    Vector lowest = All(kNoWay);
    Excess excess{All(0), All(0)};
    for (size_t c = 0; c < own.size(); ++c) {
      Cell& cell = cells[own[c]];
      const Cell& ahead = cells[own[std::min(c + kPrefetchAhead, own.size() - 1)]];
      __builtin_prefetch(&ahead.cost);
      __builtin_prefetch(&ahead.share);
      __builtin_prefetch(&ahead.switch_dual);
      __builtin_prefetch(&ahead.before);
      const Vector start = Get(cell.share_start, lane);
      const Vector share = hn::MulAdd(All(blend.keep), Get(cell.share, lane) - start, start);
      const Vector switch_duals =
          Get(cell.switch_dual, lane) - Get(table.SwitchDualsBefore(cell, spare), lane);
      const Vector bid = hn::NegMulAdd(
          share, scale, Get(cell.cost, lane) + Get(cell.contribution, lane) + switch_duals);
      Put(blend.plain ? All(0) : hn::Neg(share), cell.share, lane);
      Put(bid, bids[c], lane);
      lowest = hn::Min(lowest, bid);
      excess.Add(multiplier, bid);
    }
    multiplier = hn::Min(excess.NewtonStep(multiplier, scale),
                         hn::Min(lowest + scale, Get(block.limit, lane)));
    size_t count = 0;
    for (size_t c = 0; c < own.size(); ++c) {
      contenders[count] = c;
      count += hn::AllFalse(Floats(), Get(bids[c], lane) < multiplier) ? 0 : 1;
    }
    for (int pass = 0; pass < kMostNewtonSteps; ++pass) {
      excess = {All(0), All(0)};
      for (size_t k = 0; k < count; ++k) excess.Add(multiplier, Get(bids[contenders[k]], lane));
      const Vector lower = hn::Min(multiplier, excess.NewtonStep(multiplier, scale));
      const bool settled = hn::AllFalse(Floats(), multiplier - lower > scale * All(1e-6F));
      multiplier = lower;
      if (settled) break;
    }
    Put(multiplier, block.multiplier, lane);
    const Vector factor = All(blend.plain ? 1 : 2) / scale;
    for (size_t k = 0; k < count; ++k) {
      Lanes& share = cells[own[contenders[k]]].share;
      Put(hn::MulAdd(Positive(multiplier - Get(bids[contenders[k]], lane)), factor,
                     Get(share, lane)),
          share, lane);
    }
  }
}

float ProposeContributions(std::span<const Cell> cells, const BlockState* blocks, float step_factor,
                           Lanes* contributions, Lanes* steps) {
  Vector sum = All(0);
  for (size_t c = 0; c < cells.size(); ++c) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      const Vector step = Get(blocks[cells[c].block].scale, lane) * All(step_factor);
      const Vector contribution =
          Positive(hn::MulAdd(step, Get(cells[c].share, lane), Get(cells[c].contribution, lane)));
      Put(step, steps[c], lane);
      Put(contribution, contributions[c], lane);
      sum += contribution;
    }
  }
  return Sum(sum);
}

float ProjectContributions(std::span<Lanes> contributions, const Lanes* steps, float opening_cost,
                           float level) {
  for (int pass = 0; pass < kMostNewtonSteps; ++pass) {
    Vector sum = All(0);
    Vector slope = All(0);
    for (size_t c = 0; c < contributions.size(); ++c) {
      for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
        const Vector contribution =
            hn::NegMulAdd(Get(steps[c], lane), All(level), Get(contributions[c], lane));
        sum += Positive(contribution);
        slope += hn::IfThenElseZero(contribution > All(0), Get(steps[c], lane));
      }
    }
    const float rate = Sum(slope);
    if (rate == 0 && pass > 0) break;
    const float change = rate > 0 ? (Sum(sum) - opening_cost) / rate : -level;
    level = std::max(level + change, 0.0F);
    if (rate > 0 && std::abs(change) < 1e-6F) break;
  }
  for (size_t c = 0; c < contributions.size(); ++c) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      Put(Positive(hn::NegMulAdd(Get(steps[c], lane), All(level), Get(contributions[c], lane))),
          contributions[c], lane);
    }
  }
  return level;
}

HWY_INLINE void Mix(Vector stepped, const Lanes& start, Blend blend, int lane, Lanes& value) {
  const Vector from = Get(start, lane);
  const Vector carried = stepped + (stepped - Get(value, lane));
  Put(blend.plain ? stepped : hn::MulAdd(All(blend.keep), carried - from, from), value, lane);
}

void SettleCells(CellTable table, std::span<Cell> own, const BlockState* blocks,
                 const Lanes* contributions, Blend blend) {
  Lanes spare;
  for (Cell& cell : own) {
    const BlockState& block = blocks[cell.block];
    const Lanes& next = table.SharesAfter(cell, spare);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      Mix(Get(*contributions, lane), cell.contribution_start, blend, lane, cell.contribution);
      if (cell.after == 0) continue;
      const Vector link = Get(block.link, lane);
      const Vector drop = Get(cell.share, lane) - Get(next, lane);
      const Vector switch_dual =
          hn::MulAdd(Get(block.switch_dual_step, lane), drop, Get(cell.switch_dual, lane));
      Mix(hn::Min(hn::Max(switch_dual, hn::Neg(link)), link), cell.switch_dual_start, blend, lane,
          cell.switch_dual);
    }
    ++contributions;
  }
}

void ImplyContributions(std::span<const BlockState> blocks, const Lanes* costs,
                        Lanes* contributions) {
  for (size_t b = 0; b < blocks.size(); ++b) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      Put(Positive(Get(blocks[b].multiplier, lane) - Get(costs[b], lane)), contributions[b], lane);
    }
  }
}

double SumLanes(std::span<const Lanes> contributions) {
  const Doubles d;
  auto sum = hn::Zero(d);
  for (const Lanes& lanes : contributions) {
    auto part = hn::Zero(d);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) part += Widen(lanes, lane);
    sum += part;
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

void ExtendPaths(const PathStep& step, const Lanes* costs, const Lanes* contributions,
                 const double* before, double* labels, double* best) {
  const Doubles d;
  for (size_t b = 0; b < step.earlier.size(); ++b) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const size_t v = b * kLanes + lane;
      auto label = hn::LoadU(d, step.switches + v);
      if (before != nullptr && step.earlier[b] >= 0) {
        const size_t u = step.earlier[b] * kLanes + lane;
        label = hn::Min(label, hn::LoadU(d, before + u) - hn::LoadU(d, step.best_before + u));
      }
      label += Widen(costs[b], lane) + Widen(contributions[b], lane);
      hn::StoreU(label, d, labels + v);
      hn::StoreU(hn::Min(label, hn::LoadU(d, best + v)), d, best + v);
    }
  }
}

}  // namespace relocus::facility_location::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus::facility_location {

HWY_EXPORT(StepShares);
HWY_EXPORT(ProposeContributions);
HWY_EXPORT(ProjectContributions);
HWY_EXPORT(SettleCells);
HWY_EXPORT(ImplyContributions);
HWY_EXPORT(SumLanes);
HWY_EXPORT(ExtendPaths);

void StepShares(CellTable table, std::span<const int> own, BlockState& block, Blend blend,
                Lanes* bids, int* contenders) {
  HWY_DYNAMIC_DISPATCH(StepShares)(table, own, block, blend, bids, contenders);
}

float ProposeContributions(std::span<const Cell> cells, const BlockState* blocks, float step_factor,
                           Lanes* contributions, Lanes* steps) {
  return HWY_DYNAMIC_DISPATCH(ProposeContributions)(cells, blocks, step_factor, contributions,
                                                    steps);
}

float ProjectContributions(std::span<Lanes> contributions, const Lanes* steps, float opening_cost,
                           float level) {
  return HWY_DYNAMIC_DISPATCH(ProjectContributions)(contributions, steps, opening_cost, level);
}

void SettleCells(CellTable table, std::span<Cell> own, const BlockState* blocks,
                 const Lanes* contributions, Blend blend) {
  HWY_DYNAMIC_DISPATCH(SettleCells)(table, own, blocks, contributions, blend);
}

void ImplyContributions(std::span<const BlockState> blocks, const Lanes* costs,
                        Lanes* contributions) {
  HWY_DYNAMIC_DISPATCH(ImplyContributions)(blocks, costs, contributions);
}

double SumLanes(std::span<const Lanes> contributions) {
  return HWY_DYNAMIC_DISPATCH(SumLanes)(contributions);
}

void ExtendPaths(const PathStep& step, const Lanes* costs, const Lanes* contributions,
                 const double* before, double* labels, double* best) {
  HWY_DYNAMIC_DISPATCH(ExtendPaths)(step, costs, contributions, before, labels, best);
}

}  // namespace relocus::facility_location
#endif
