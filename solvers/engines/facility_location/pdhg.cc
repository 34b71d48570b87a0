#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/engines/facility_location/kernels.h"
#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {
namespace {

constexpr int kCellsPerTask = 1024;
constexpr int kMostPoolingPasses = 8;

// Cuts 0..count into runs whose sizes add up to about a task's worth.
template <typename Size>
std::vector<int> CutIntoTasks(int count, const Size& size) {
  std::vector<int> starts = {0};
  for (int i = 0, load = 0; i < count; ++i) {
    load += size(i) + 1;
    if (load < kCellsPerTask && i + 1 < count) continue;
    starts.push_back(i + 1);
    load = 0;
  }
  return starts;
}

// Projects a slot's tolls onto "within each radius they add up to no more than it costs". Each toll
// falls by its step times a level, and the levels fall with the distance: they are how far the
// site is open at that radius. Adjacent levels that would rise are pooled.
class LadderProjection {
 public:
  void Run(std::span<const Rung> rungs, const Range& range, float fee, Lanes* tolls,
           const Lanes* steps) {
    const float base = range.low == kClosed ? fee : -range.low;
    float sum = 0;
    float worst = 0;
    size_t count = 0;
    size_t end = 0;
    paying_.resize(std::max(paying_.size(), rungs.size()));
    for (const auto [entry, distance] : rungs) {
      const float toll = At(tolls, entry);
      const float capacity = std::max(base + distance, 0.0F);
      paying_[count] = {entry, capacity, toll};
      count += toll > 0 ? 1 : 0;
      sum += toll;
      if (sum - capacity > worst) {
        worst = sum - capacity;
        end = count;
      }
    }
    // Beyond the radius that is overpaid most, the level is 0.
    for (size_t k = 0; k < end; ++k) paying_[k].step = At(steps, paying_[k].entry);
    for (int pass = 0; pass < kMostPoolingPasses && end > 0; ++pass) {
      Pool(end);
      count = 0;
      size_t k = 0;
      for (const Pooled& pool : pools_) {
        for (const float level = std::max(pool.excess / pool.steps, 0.0F); k < pool.end; ++k) {
          const float toll = paying_[k].toll - level * paying_[k].step;
          At(tolls, paying_[k].entry) = std::max(toll, 0.0F);
          paying_[count] = paying_[k];
          count += toll > 0 ? 1 : 0;
        }
      }
      if (std::exchange(end, count) == count) break;
    }
  }

 private:
  struct Paying {
    int entry;
    float capacity;
    float toll;
    float step;
  };
  struct Pooled {
    float excess;
    float steps;
    size_t end;
  };

  void Pool(size_t count) {
    pools_.clear();
    float capacity = 0;
    for (size_t k = 0; k < count; ++k) {
      Pooled pool{paying_[k].toll - (paying_[k].capacity - capacity), paying_[k].step, k + 1};
      capacity = paying_[k].capacity;
      while (!pools_.empty() && double{pools_.back().excess} * pool.steps <=
                                    double{pool.excess} * pools_.back().steps) {
        pool.excess += pools_.back().excess;
        pool.steps += pools_.back().steps;
        pools_.pop_back();
      }
      pools_.push_back(pool);
    }
  }

  std::vector<Paying> paying_;
  std::vector<Pooled> pools_;
};

class Run {
 public:
  Run(Relaxation& relaxation, Team& team)
      : relaxation_(relaxation),
        model_(relaxation.model),
        team_(team),
        scratch_(team.size()),
        block_tasks_(CutIntoTasks(model_.block_count(),
                                  [&](int b) { return relaxation.cells_in(b).size(); })),
        toll_factor_(model_.step_count() > 1 && model_.switching() > 0 ? 0.7 : 0.99) {
    for (int hub = 0; hub < model_.hub_count(); ++hub) {
      if (CellCount(hub) > 0)
        hubs_.push_back(hub);
      else
        relaxation.openness[hub] = 0;
    }
    hub_tasks_ = CutIntoTasks(hubs_.size(), [&](int h) { return CellCount(hubs_[h]); });
    SizeSteps();
  }

  void Iterate(int iterations) {
    for (int k = 0; k <= iterations; ++k) {
      team_.ForEach(block_tasks_.size() - 1, [&](int task, int member) {
        for (int b = block_tasks_[task]; b < block_tasks_[task + 1]; ++b) {
          const std::span<const int> own = relaxation_.cells_in(b);
          StepShares(relaxation_.table(), own, relaxation_.blocks[b],
                     {k / (k + 1.0F), k == iterations}, scratch_[member].Room(own.size()));
        }
      });
      if (k == iterations) break;
      team_.ForEach(hub_tasks_.size() - 1, [&](int task, int member) {
        for (int h = hub_tasks_[task]; h < hub_tasks_[task + 1]; ++h)
          StepHub(hubs_[h], {(k + 1) / (k + 2.0F), k + 1 == iterations}, scratch_[member]);
      });
    }
  }

  // Prices the shares, and balances the step sizes by how far each side has moved.
  void TakeStock() {
    std::vector<Stock> stocks(hub_tasks_.size() - 1);
    team_.ForEach(stocks.size(), [&](int task, int /*member*/) {
      for (int h = hub_tasks_[task]; h < hub_tasks_[task + 1]; ++h) Count(hubs_[h], stocks[task]);
    });
    std::vector<double> unserved(block_tasks_.size() - 1);
    team_.ForEach(unserved.size(), [&](int task, int /*member*/) {
      for (int b = block_tasks_[task]; b < block_tasks_[task + 1]; ++b)
        unserved[task] += Unserved(b);
    });
    Stock total;
    for (const Stock& stock : stocks) {
      total.value += stock.value;
      total.shares_moved += stock.shares_moved;
      total.prices_moved += stock.prices_moved;
    }
    for (int hub = 0; hub < model_.hub_count(); ++hub) {
      if (const float low = relaxation_.ranges[hub].low; low != kClosed)
        total.value += double{model_.fee(hub)} + low;
    }
    relaxation_.unserved = std::reduce(unserved.begin(), unserved.end());
    relaxation_.value = total.value + relaxation_.unserved;
    if (total.shares_moved > 0 && total.prices_moved > 0) {
      const double change = std::pow(total.prices_moved / total.shares_moved, 0.25);
      relaxation_.weight =
          std::clamp(relaxation_.weight * std::clamp(change, 0.5, 2.0), 0.01, 100.0);
    }
  }

 private:
  struct Scratch {
    std::vector<Lanes> lanes;
    LadderProjection projection;

    Lanes* Room(size_t count) {
      lanes.resize(std::max(lanes.size(), count));
      return lanes.data();
    }
  };
  struct Stock {
    double value = 0;
    double shares_moved = 0;
    double prices_moved = 0;
  };

  size_t CellCount(int hub) const {
    size_t count = 0;
    for (const int s : model_.slots_of(hub)) count += relaxation_.cells_of(s).size();
    return count;
  }

  // A share meets one toll and two pulls, and a pull two shares, which bounds the steps.
  float PullFactor() const { return (0.995F - toll_factor_) / 4; }

  void SizeSteps() {
    for (int b = 0; b < model_.block_count(); ++b) {
      const Lanes& worth = relaxation_.worths[b];
      for (int lane = 0; lane < kLanes; ++lane) {
        const int after = model_.After(b * kLanes + lane);
        const float next = after == kNone ? worth[lane] : At(relaxation_.worths.data(), after);
        relaxation_.blocks[b].scale[lane] = relaxation_.weight * worth[lane];
        relaxation_.blocks[b].pull_step[lane] =
            PullFactor() * relaxation_.weight * std::min(worth[lane], next);
      }
    }
  }

  void StepHub(int hub, Blend blend, Scratch& scratch) {
    const size_t size = CellCount(hub);
    Lanes* const tolls = scratch.Room(2 * size);
    Lanes* const steps = tolls + size;
    const BlockState* blocks = relaxation_.blocks.data();
    float sum = 0;
    size_t done = 0;
    for (const int s : model_.slots_of(hub)) {
      sum +=
          ProposeTolls(relaxation_.cells_of(s), blocks, toll_factor_, tolls + done, steps + done);
      done += relaxation_.cells_of(s).size();
    }
    const Range& range = relaxation_.ranges[hub];
    if (const float capacity = range.Capacity(model_.fee(hub), 0); sum <= capacity) {
      // The tolls fit as they are.
    } else if (model_.radii()) {
      scratch.projection.Run(relaxation_.rungs_of(hub), range, model_.fee(hub), tolls, steps);
    } else if (capacity == 0) {
      std::fill_n(tolls, size, Lanes());
    } else {
      relaxation_.openness[hub] =
          LowerTolls({tolls, size}, steps, capacity, relaxation_.openness[hub]);
    }
    done = 0;
    for (const int s : model_.slots_of(hub)) {
      SettleCells(relaxation_.table(), relaxation_.cells_of(s), blocks, tolls + done, blend);
      done += relaxation_.cells_of(s).size();
    }
  }

  void Count(int hub, Stock& stock) {
    Lanes most;
    Lanes spare;
    for (const int s : model_.slots_of(hub)) {
      for (const Cell& cell : relaxation_.cells_of(s)) {
        const BlockState& block = relaxation_.blocks[cell.block];
        const Lanes& next = relaxation_.table().SharesAfter(cell, spare);
        Lanes value;
        Lanes shares;
        Lanes prices;
        for (int lane = 0; lane < kLanes; ++lane) {
          const float share = cell.share[lane];
          const float moved = share - cell.share_start[lane];
          const float toll = cell.toll[lane] - cell.toll_start[lane];
          const float pull = cell.pull[lane] - cell.pull_start[lane];
          most[lane] = std::max(most[lane], share);
          value[lane] = share * std::min(cell.cost[lane], 0x1p100F) +
                        block.link[lane] * std::abs(share - next[lane]);
          shares[lane] = moved * moved * block.scale[lane];
          prices[lane] = toll / (toll_factor_ * block.scale[lane]) * toll +
                         pull / block.pull_step[lane] * pull;
        }
        stock.value += SumLanes({&value, 1});
        stock.shares_moved += SumLanes({&shares, 1});
        stock.prices_moved += SumLanes({&prices, 1});
      }
    }
    relaxation_.openness[hub] = std::ranges::max(most.at);
    const Range& range = relaxation_.ranges[hub];
    if (!model_.radii() || relaxation_.openness[hub] == 0) {
      stock.value += relaxation_.openness[hub] * range.Capacity(model_.fee(hub), 0);
      return;
    }
    float level = 0;
    const std::span<const Rung> rungs = relaxation_.rungs_of(hub);
    for (auto rung = rungs.rbegin(); rung != rungs.rend(); ++rung) {
      const float rise = std::max(relaxation_.ShareOf(hub, *rung) - level, 0.0F);
      stock.value += rise * range.Capacity(model_.fee(hub), rung->distance);
      level += rise;
    }
  }

  double Unserved(int b) const {
    const BlockState& block = relaxation_.blocks[b];
    double sum = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (block.price[lane] < block.limit[lane] || block.limit[lane] == 0) continue;
      float left = 1;
      for (const int c : relaxation_.cells_in(b)) left -= relaxation_.cells[c].share[lane];
      sum += std::max(left, 0.0F) * block.limit[lane];
    }
    return sum;
  }

  Relaxation& relaxation_;
  const Model& model_;
  Team& team_;
  std::vector<Scratch> scratch_;
  const std::vector<int> block_tasks_;
  const float toll_factor_;
  std::vector<int> hubs_;  // Those with cells.
  std::vector<int> hub_tasks_;
};

}  // namespace

void Iterate(int iterations, Relaxation& relaxation, Team& team) {
  Run run(relaxation, team);
  run.Iterate(iterations);
  run.TakeStock();
}

}  // namespace relocus::facility_location
