#include "solvers/engines/k_median/kernels.h"

#include <algorithm>
#include <limits>
#include <vector>

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/engines/k_median/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::k_median::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, kLanes>;
using Doubles = hn::CappedTag<double, kLanes>;
using HalfFloats = hn::Rebind<float, Doubles>;

constexpr double kEndless = std::numeric_limits<double>::infinity();
// Halvings of the bracket round a proximal step. Two find it exactly unless several open sites lie
// within the step.
constexpr int kProximalPasses = 4;

template <typename Tag>
HWY_INLINE auto Sum(Tag d, hn::Vec<Tag> values) {
  return hn::GetLane(hn::SumOfLanes(d, values));
}

// No way stays no way, even for a client of no demand.
HWY_INLINE hn::Vec<Doubles> Costs(const double* distances, const Weighting& weighting, int lane) {
  const Doubles d;
  const auto distance = hn::LoadU(d, distances + lane);
  const auto cost =
      (distance - hn::Load(d, &weighting.nearest[lane])) * hn::Load(d, &weighting.weight[lane]);
  return hn::IfThenElse(distance == hn::Set(d, kEndless), distance, cost);
}

void UpdateNearest(const double* table, std::span<const int> sites, TwoNearest& nearest) {
  const Doubles d;
  for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
    auto first = hn::Load(d, &nearest.first[lane]);
    auto second = hn::Load(d, &nearest.second[lane]);
    auto site = hn::Load(d, &nearest.site[lane]);
    for (size_t i = 0; i < sites.size(); ++i) {
      const auto distance = hn::LoadU(d, table + i * kLanes + lane);
      site = hn::IfThenElse(distance < first, hn::Set(d, sites[i]), site);
      second = hn::Min(second, hn::Max(first, distance));
      first = hn::Min(first, distance);
    }
    hn::Store(first, d, &nearest.first[lane]);
    hn::Store(second, d, &nearest.second[lane]);
    hn::Store(site, d, &nearest.site[lane]);
  }
}

int KeepCheapRows(const double* table, int count, const Weighting& weighting, const Lanes& radius,
                  double ceiling, Lanes* rows, int* kept) {
  const Doubles d;
  const HalfFloats half;
  int size = 0;
  for (int i = 0; i < count; ++i) {
    bool cheap = false;
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto cost = Costs(table + i * kLanes, weighting, lane) * hn::Set(d, kRoundDown);
      const auto rounded = hn::DemoteTo(half, hn::Min(cost, hn::Set(d, ceiling)));
      hn::Store(rounded, half, &rows[size][lane]);
      cheap |= !hn::AllFalse(half, rounded < hn::Load(half, &radius[lane]));
    }
    kept[size] = i;
    size += cheap ? 1 : 0;
  }
  return size;
}

void TableSavings(const double* table, int count, const Weighting& weighting,
                  const Lanes& multipliers, double* savings) {
  const Doubles d;
  LanesOf<double> wide;
  std::copy_n(multipliers.at, kLanes, wide.at);
  for (int i = 0; i < count; ++i) {
    auto total = hn::Zero(d);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      total += hn::Max(hn::Load(d, &wide[lane]) - Costs(table + i * kLanes, weighting, lane),
                       hn::Zero(d));
    }
    savings[i] = Sum(d, total);
  }
}

void SavingChanges(std::span<const Lanes> rows, const Lanes& before, const Lanes& after,
                   float* changes) {
  const Floats d;
  for (size_t r = 0; r < rows.size(); ++r) {
    auto total = hn::Zero(d);
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto cost = hn::Load(d, &rows[r][lane]);
      total += hn::Max(hn::Load(d, &after[lane]), cost) - hn::Max(hn::Load(d, &before[lane]), cost);
    }
    changes[r] = Sum(d, total);
  }
}

// A total for each site of a tile, kept lane by lane until the end.
class SiteTotals {
 public:
  SiteTotals(const Tile& tile, std::vector<Lanes>& space) : count_(tile.sites.size()) {
    if (space.size() < count_) space.resize(count_);
    totals_ = space.data();
    for (size_t i = 0; i < count_; ++i) hn::Store(hn::Zero(Floats()), Floats(), totals_[i].at);
  }

  HWY_INLINE void Add(int site, hn::Vec<Floats> values) {
    hn::Store(hn::Load(Floats(), totals_[site].at) + values, Floats(), totals_[site].at);
  }

  void Write(float* out) const {
    for (size_t i = 0; i < count_; ++i) out[i] = Sum(Floats(), hn::Load(Floats(), totals_[i].at));
  }

 private:
  size_t count_;
  Lanes* totals_;
};

void SizeSteps(const Tile& tile, const float* site_weights, MultiplierBlock* blocks,
               float* column_norms, TileScratch& scratch) {
  const Floats d;
  SiteTotals totals(tile, scratch.totals);
  for (int b = 0; b < tile.block_count(); ++b) {
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto scale = hn::Load(d, &blocks[b].step[lane]);
      const auto limit = hn::Load(d, &blocks[b].limit[lane]);
      auto weight = hn::Zero(d);
      for (int r = tile.starts[b]; r < tile.starts[b + 1]; ++r) {
        const auto near = hn::Load(d, &tile.rows[r][lane]) < limit;
        weight += hn::IfThenElseZero(near, hn::Set(d, site_weights[tile.row_sites[r]]));
        totals.Add(tile.row_sites[r], hn::IfThenElseZero(near, scale));
      }
      hn::Store(scale / hn::Max(weight, hn::Set(d, 1)), d, &blocks[b].step[lane]);
    }
  }
  totals.Write(column_norms);
}

// The p at which p = multiplier + step * (1 - how much is open at a cost below p). The right side
// is a falling staircase. A pass finds the stair under a trial point, which brackets p.
HWY_INLINE hn::Vec<Floats> ProximalMultiplier(const Lanes* rows, std::span<const OpenRow> open_rows,
                                              const MultiplierBlock& block, int lane) {
  const Floats d;
  const auto multiplier = hn::Load(d, &block.multiplier[lane]);
  const auto step = hn::Load(d, &block.step[lane]);
  auto low = hn::Zero(d);
  auto high = hn::Load(d, &block.limit[lane]);
  auto trial = multiplier;
  for (int pass = 0; pass < kProximalPasses; ++pass) {
    auto missing = hn::Set(d, 1);
    auto below = low;
    auto above = high;
    for (const auto [row, open] : open_rows) {
      const auto cost = hn::Load(d, &rows[row][lane]);
      const auto dearer = cost > trial;
      missing = hn::IfThenElse(dearer, missing, missing - hn::Set(d, open));
      below = hn::IfThenElse(dearer, below, hn::Max(below, cost));
      above = hn::IfThenElse(dearer, hn::Min(above, cost), above);
    }
    const auto target = hn::MulAdd(step, missing, multiplier);
    low = hn::Max(low, hn::Min(target, above));
    high = hn::Min(high, hn::Max(target, below));
    trial = (low + high) * hn::Set(d, 0.5F);
    if (pass > 0 && hn::AllFalse(d, low < high)) break;
  }
  return trial;
}

void StepMultipliers(const Tile& tile, const float* open, MultiplierBlock* blocks, float* savings,
                     TileScratch& scratch) {
  const Floats d;
  SiteTotals totals(tile, scratch.totals);
  std::vector<OpenRow>& space = scratch.open_rows;
  if (space.size() < tile.sites.size()) space.resize(tile.sites.size());
  OpenRow* open_rows = space.data();
  const Lanes* rows = tile.rows.data();
  const int* row_sites = tile.row_sites.data();
  for (int b = 0; b < tile.block_count(); ++b) {
    MultiplierBlock& block = blocks[b];
    const int begin = tile.starts[b];
    const int end = tile.starts[b + 1];
    size_t count = 0;
    for (int r = begin; r < end; ++r) {
      const float share = open[row_sites[r]];
      open_rows[count] = {r, share};
      count += share > 0 ? 1 : 0;
    }
    for (int lane = 0; lane < kLanes; lane += hn::Lanes(d)) {
      const auto multiplier = ProximalMultiplier(rows, {open_rows, count}, block, lane);
      const auto drift =
          hn::Load(d, &block.drift[lane]) + (multiplier - hn::Load(d, &block.start[lane]));
      hn::Store(multiplier, d, &block.multiplier[lane]);
      hn::Store(drift, d, &block.drift[lane]);
      for (int r = begin; r < end; ++r) {
        totals.Add(row_sites[r], hn::Max(multiplier - hn::Load(d, &rows[r][lane]), hn::Zero(d)));
      }
    }
  }
  totals.Write(savings);
}

}  // namespace relocus::k_median::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus::k_median {

HWY_EXPORT(UpdateNearest);
HWY_EXPORT(KeepCheapRows);
HWY_EXPORT(TableSavings);
HWY_EXPORT(SavingChanges);
HWY_EXPORT(SizeSteps);
HWY_EXPORT(StepMultipliers);

void UpdateNearest(const double* table, std::span<const int> sites, TwoNearest& nearest) {
  HWY_DYNAMIC_DISPATCH(UpdateNearest)(table, sites, nearest);
}

int KeepCheapRows(const double* table, int count, const Weighting& weighting, const Lanes& radius,
                  double ceiling, Lanes* rows, int* kept) {
  return HWY_DYNAMIC_DISPATCH(KeepCheapRows)(table, count, weighting, radius, ceiling, rows, kept);
}

void TableSavings(const double* table, int count, const Weighting& weighting,
                  const Lanes& multipliers, double* savings) {
  HWY_DYNAMIC_DISPATCH(TableSavings)(table, count, weighting, multipliers, savings);
}

void SavingChanges(std::span<const Lanes> rows, const Lanes& before, const Lanes& after,
                   float* changes) {
  HWY_DYNAMIC_DISPATCH(SavingChanges)(rows, before, after, changes);
}

void SizeSteps(const Tile& tile, const float* site_weights, MultiplierBlock* blocks,
               float* column_norms, TileScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(SizeSteps)(tile, site_weights, blocks, column_norms, scratch);
}

void StepMultipliers(const Tile& tile, const float* open, MultiplierBlock* blocks, float* savings,
                     TileScratch& scratch) {
  HWY_DYNAMIC_DISPATCH(StepMultipliers)(tile, open, blocks, savings, scratch);
}

}  // namespace relocus::k_median
#endif
