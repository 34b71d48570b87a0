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

// How the sum of max(0, price - bid) over some bids stands at a price.
struct Excess {
  Vector sum;
  Vector count;

  HWY_INLINE void Add(Vector price, Vector bid) {
    sum += Positive(price - bid);
    count += hn::IfThenElseZero(bid < price, All(1));
  }
  // Never below the price at which the sum is `wanted`.
  HWY_INLINE Vector NewtonStep(Vector price, Vector wanted) const {
    return hn::IfThenElse(count > All(0), price + (wanted - sum) / hn::Max(count, All(1)),
                          All(kNoWay));
  }
};

void StepShares(CellTable table, std::span<const int> own, BlockState& block, Blend blend,
                Lanes* bids) {
  thread_local std::vector<int> contenders;
  contenders.resize(std::max(contenders.size(), own.size()));
  int* const kept = contenders.data();
  Cell* const cells = table.cells;
  Lanes spare;
  for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
    const Vector scale = Get(block.scale, lane);
    Vector price = Get(block.price, lane);
    Vector lowest = All(kNoWay);
    Excess excess{All(0), All(0)};
    for (size_t c = 0; c < own.size(); ++c) {
      Cell& cell = cells[own[c]];
      const Cell& ahead = cells[own[std::min(c + kPrefetchAhead, own.size() - 1)]];
      __builtin_prefetch(&ahead.cost);
      __builtin_prefetch(&ahead.share);
      __builtin_prefetch(&ahead.pull);
      __builtin_prefetch(&ahead.before);
      const Vector start = Get(cell.share_start, lane);
      const Vector share = hn::MulAdd(All(blend.keep), Get(cell.share, lane) - start, start);
      const Vector pulls = Get(cell.pull, lane) - Get(table.PullsBefore(cell, spare), lane);
      const Vector bid =
          hn::NegMulAdd(share, scale, Get(cell.cost, lane) + Get(cell.toll, lane) + pulls);
      Put(blend.plain ? All(0) : hn::Neg(share), cell.share, lane);
      Put(bid, bids[c], lane);
      lowest = hn::Min(lowest, bid);
      excess.Add(price, bid);
    }
    price =
        hn::Min(excess.NewtonStep(price, scale), hn::Min(lowest + scale, Get(block.limit, lane)));
    size_t count = 0;
    for (size_t c = 0; c < own.size(); ++c) {
      kept[count] = c;
      count += hn::AllFalse(Floats(), Get(bids[c], lane) < price) ? 0 : 1;
    }
    for (int pass = 0; pass < kMostNewtonSteps; ++pass) {
      excess = {All(0), All(0)};
      for (size_t k = 0; k < count; ++k) excess.Add(price, Get(bids[kept[k]], lane));
      const Vector lower = hn::Min(price, excess.NewtonStep(price, scale));
      const bool settled = hn::AllFalse(Floats(), price - lower > scale * All(1e-6F));
      price = lower;
      if (settled) break;
    }
    Put(price, block.price, lane);
    const Vector factor = All(blend.plain ? 1 : 2) / scale;
    for (size_t k = 0; k < count; ++k) {
      Lanes& share = cells[own[kept[k]]].share;
      Put(hn::MulAdd(Positive(price - Get(bids[kept[k]], lane)), factor, Get(share, lane)), share,
          lane);
    }
  }
}

float ProposeTolls(std::span<const Cell> cells, const BlockState* blocks, float step_factor,
                   Lanes* tolls, Lanes* steps) {
  Vector sum = All(0);
  for (size_t c = 0; c < cells.size(); ++c) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      const Vector step = Get(blocks[cells[c].block].scale, lane) * All(step_factor);
      const Vector toll =
          Positive(hn::MulAdd(step, Get(cells[c].share, lane), Get(cells[c].toll, lane)));
      Put(step, steps[c], lane);
      Put(toll, tolls[c], lane);
      sum += toll;
    }
  }
  return Sum(sum);
}

float LowerTolls(std::span<Lanes> tolls, const Lanes* steps, float fee, float level) {
  for (int pass = 0; pass < kMostNewtonSteps; ++pass) {
    Vector sum = All(0);
    Vector slope = All(0);
    for (size_t c = 0; c < tolls.size(); ++c) {
      for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
        const Vector toll = hn::NegMulAdd(Get(steps[c], lane), All(level), Get(tolls[c], lane));
        sum += Positive(toll);
        slope += hn::IfThenElseZero(toll > All(0), Get(steps[c], lane));
      }
    }
    const float rate = Sum(slope);
    if (rate == 0 && pass > 0) break;
    const float change = rate > 0 ? (Sum(sum) - fee) / rate : -level;
    level = std::max(level + change, 0.0F);
    if (rate > 0 && std::abs(change) < 1e-6F) break;
  }
  for (size_t c = 0; c < tolls.size(); ++c) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      Put(Positive(hn::NegMulAdd(Get(steps[c], lane), All(level), Get(tolls[c], lane))), tolls[c],
          lane);
    }
  }
  return level;
}

HWY_INLINE void Mix(Vector stepped, const Lanes& start, Blend blend, int lane, Lanes& value) {
  const Vector from = Get(start, lane);
  const Vector carried = stepped + (stepped - Get(value, lane));
  Put(blend.plain ? stepped : hn::MulAdd(All(blend.keep), carried - from, from), value, lane);
}

void SettleCells(CellTable table, std::span<Cell> own, const BlockState* blocks, const Lanes* tolls,
                 Blend blend) {
  Lanes spare;
  for (Cell& cell : own) {
    const BlockState& block = blocks[cell.block];
    const Lanes& next = table.SharesAfter(cell, spare);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      Mix(Get(*tolls, lane), cell.toll_start, blend, lane, cell.toll);
      if (cell.after == 0) continue;
      const Vector link = Get(block.link, lane);
      const Vector drop = Get(cell.share, lane) - Get(next, lane);
      const Vector pull = hn::MulAdd(Get(block.pull_step, lane), drop, Get(cell.pull, lane));
      Mix(hn::Min(hn::Max(pull, hn::Neg(link)), link), cell.pull_start, blend, lane, cell.pull);
    }
    ++tolls;
  }
}

void ImplyTolls(std::span<const BlockState> blocks, const Lanes* costs, Lanes* tolls) {
  for (size_t b = 0; b < blocks.size(); ++b) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(Floats())) {
      Put(Positive(Get(blocks[b].price, lane) - Get(costs[b], lane)), tolls[b], lane);
    }
  }
}

double SumLanes(std::span<const Lanes> tolls) {
  const Doubles d;
  auto sum = hn::Zero(d);
  for (const Lanes& lanes : tolls) {
    auto part = hn::Zero(d);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) part += Widen(lanes, lane);
    sum += part;
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

void ExtendPaths(const PathStep& step, const Lanes* costs, const Lanes* tolls, const double* before,
                 double* labels, double* best) {
  const Doubles d;
  for (size_t b = 0; b < step.earlier.size(); ++b) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const size_t v = b * kLanes + lane;
      auto label = hn::LoadU(d, step.switches + v);
      if (before != nullptr && step.earlier[b] >= 0) {
        const size_t u = step.earlier[b] * kLanes + lane;
        label = hn::Min(label, hn::LoadU(d, before + u) - hn::LoadU(d, step.best_before + u));
      }
      label += Widen(costs[b], lane) + Widen(tolls[b], lane);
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
HWY_EXPORT(ProposeTolls);
HWY_EXPORT(LowerTolls);
HWY_EXPORT(SettleCells);
HWY_EXPORT(ImplyTolls);
HWY_EXPORT(SumLanes);
HWY_EXPORT(ExtendPaths);

void StepShares(CellTable table, std::span<const int> own, BlockState& block, Blend blend,
                Lanes* bids) {
  HWY_DYNAMIC_DISPATCH(StepShares)(table, own, block, blend, bids);
}

float ProposeTolls(std::span<const Cell> cells, const BlockState* blocks, float step_factor,
                   Lanes* tolls, Lanes* steps) {
  return HWY_DYNAMIC_DISPATCH(ProposeTolls)(cells, blocks, step_factor, tolls, steps);
}

float LowerTolls(std::span<Lanes> tolls, const Lanes* steps, float fee, float level) {
  return HWY_DYNAMIC_DISPATCH(LowerTolls)(tolls, steps, fee, level);
}

void SettleCells(CellTable table, std::span<Cell> own, const BlockState* blocks, const Lanes* tolls,
                 Blend blend) {
  HWY_DYNAMIC_DISPATCH(SettleCells)(table, own, blocks, tolls, blend);
}

void ImplyTolls(std::span<const BlockState> blocks, const Lanes* costs, Lanes* tolls) {
  HWY_DYNAMIC_DISPATCH(ImplyTolls)(blocks, costs, tolls);
}

double SumLanes(std::span<const Lanes> tolls) { return HWY_DYNAMIC_DISPATCH(SumLanes)(tolls); }

void ExtendPaths(const PathStep& step, const Lanes* costs, const Lanes* tolls, const double* before,
                 double* labels, double* best) {
  HWY_DYNAMIC_DISPATCH(ExtendPaths)(step, costs, tolls, before, labels, best);
}

}  // namespace relocus::facility_location
#endif
