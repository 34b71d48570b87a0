#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/base/split_tiling.h"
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

// Projects a slot's contributions onto "within each radius they add up to no more than it costs".
// Each contribution falls by its step times a level, and the levels fall with the distance: they
// are how far the site is open at that radius. That is isotonic regression, by the
// pool-adjacent-violators algorithm.
class IsotonicProjection {
 public:
  void Run(std::span<const RankedClient> ranked, const Range& range, float opening_cost,
           Lanes* contributions, const Lanes* steps) {
    const float base = range.low == kClosed ? opening_cost : -range.low;
    float sum = 0;
    float worst = 0;
    size_t count = 0;
    size_t end = 0;
    paying_.resize(std::max(paying_.size(), ranked.size()));
    for (const auto [entry, distance] : ranked) {
      const float contribution = At(contributions, entry);
      const float capacity = std::max(base + distance, 0.0F);
      paying_[count] = {entry, capacity, contribution};
      count += contribution > 0 ? 1 : 0;
      sum += contribution;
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
          const float contribution = paying_[k].contribution - level * paying_[k].step;
          At(contributions, paying_[k].entry) = std::max(contribution, 0.0F);
          paying_[count] = paying_[k];
          count += contribution > 0 ? 1 : 0;
        }
      }
      if (std::exchange(end, count) == count) break;
    }
  }

 private:
  struct Paying {
    int entry;
    float capacity;
    float contribution;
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
      Pooled pool{paying_[k].contribution - (paying_[k].capacity - capacity), paying_[k].step,
                  k + 1};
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
        contribution_factor_(model_.step_count() > 1 && model_.switching() > 0 ? 0.7 : 0.99) {
    for (int opening = 0; opening < model_.opening_count(); ++opening) {
      if (CellCount(opening) > 0)
        openings_.push_back(opening);
      else
        relaxation.openness[opening] = 0;
    }
    opening_tasks_ = CutIntoTasks(openings_.size(), [&](int h) { return CellCount(openings_[h]); });
    SizeSteps();
  }

  void Iterate(int iterations) {
    const auto step_blocks = [&](int k, int begin, int end, Scratch& scratch) {
      for (int b = begin; b < end; ++b) {
        const std::span<const int> own = relaxation_.cells_in(b);
        if (scratch.contenders.size() < own.size()) scratch.contenders.resize(own.size());
        StepShares(relaxation_.table(), own, relaxation_.blocks[b],
                   {k / (k + 1.0F), k == iterations}, scratch.Room(own.size()),
                   scratch.contenders.data());
      }
    };
    const auto step_openings = [&](int k, int begin, int end, Scratch& scratch) {
      for (int h = begin; h < end; ++h)
        StepOpening(openings_[h], {(k + 1) / (k + 2.0F), k + 1 == iterations}, scratch);
    };
    const int steps = model_.step_count();
    const bool tiled = !model_.open_once() && WorthTiling(steps, team_);
    if (tiled) {
      // Shares read the duals of the step before, so the steps count backwards.
      const auto first_opening = [&](int t) {
        return std::ranges::lower_bound(openings_, model_.first_slot(t)) - openings_.begin();
      };
      RunTiled(
          steps, iterations, team_,
          [&](int k, int u, int member) {
            step_blocks(k, model_.first_block(steps - 1 - u), model_.first_block(steps - u),
                        scratch_[member]);
          },
          [&](int k, int u, int member) {
            step_openings(k, first_opening(steps - 1 - u), first_opening(steps - u),
                          scratch_[member]);
          });
    }
    for (int k = tiled ? iterations : 0; k <= iterations; ++k) {
      team_.ForEach(block_tasks_.size() - 1, [&](int task, int member) {
        step_blocks(k, block_tasks_[task], block_tasks_[task + 1], scratch_[member]);
      });
      if (k == iterations) break;
      team_.ForEach(opening_tasks_.size() - 1, [&](int task, int member) {
        step_openings(k, opening_tasks_[task], opening_tasks_[task + 1], scratch_[member]);
      });
    }
  }

  // Finds what the shares cost, and updates the primal weight by how far each side has moved.
  void Conclude() {
    std::vector<Totals> by_task(opening_tasks_.size() - 1);
    team_.ForEach(by_task.size(), [&](int task, int /*member*/) {
      for (int h = opening_tasks_[task]; h < opening_tasks_[task + 1]; ++h)
        Count(openings_[h], by_task[task]);
    });
    std::vector<double> unserved(block_tasks_.size() - 1);
    team_.ForEach(unserved.size(), [&](int task, int /*member*/) {
      for (int b = block_tasks_[task]; b < block_tasks_[task + 1]; ++b)
        unserved[task] += Unserved(b);
    });
    Totals total;
    for (const Totals& totals : by_task) {
      total.value += totals.value;
      total.shares_moved += totals.shares_moved;
      total.duals_moved += totals.duals_moved;
    }
    for (int opening = 0; opening < model_.opening_count(); ++opening) {
      if (const float low = relaxation_.ranges[opening].low; low != kClosed)
        total.value += double{model_.opening_cost(opening)} + low;
    }
    relaxation_.unserved = std::reduce(unserved.begin(), unserved.end());
    relaxation_.value = total.value + relaxation_.unserved;
    if (total.shares_moved > 0 && total.duals_moved > 0) {
      const double change = std::pow(total.duals_moved / total.shares_moved, 0.25);
      relaxation_.primal_weight =
          std::clamp(relaxation_.primal_weight * std::clamp(change, 0.5, 2.0), 0.01, 100.0);
    }
  }

 private:
  struct Scratch {
    std::vector<Lanes> lanes;
    std::vector<int> contenders;
    IsotonicProjection projection;

    Lanes* Room(size_t count) {
      lanes.resize(std::max(lanes.size(), count));
      return lanes.data();
    }
  };
  struct Totals {
    double value = 0;
    double shares_moved = 0;
    double duals_moved = 0;
  };

  size_t CellCount(int opening) const {
    size_t count = 0;
    for (const int s : model_.slots_of(opening)) count += relaxation_.cells_of(s).size();
    return count;
  }

  // A share meets one contribution and two switch duals, and a switch dual two shares, which bounds
  // the steps.
  float SwitchDualFactor() const { return (0.995F - contribution_factor_) / 4; }

  void SizeSteps() {
    for (int b = 0; b < model_.block_count(); ++b) {
      const Lanes& magnitude = relaxation_.magnitudes[b];
      for (int lane = 0; lane < kLanes; ++lane) {
        const int after = model_.After(b * kLanes + lane);
        const float next =
            after == kNone ? magnitude[lane] : At(relaxation_.magnitudes.data(), after);
        relaxation_.blocks[b].scale[lane] = relaxation_.primal_weight * magnitude[lane];
        relaxation_.blocks[b].switch_dual_step[lane] =
            SwitchDualFactor() * relaxation_.primal_weight * std::min(magnitude[lane], next);
      }
    }
  }

  void StepOpening(int opening, Blend blend, Scratch& scratch) {
    const size_t size = CellCount(opening);
    Lanes* const contributions = scratch.Room(2 * size);
    Lanes* const steps = contributions + size;
    const BlockState* blocks = relaxation_.blocks.data();
    float sum = 0;
    size_t done = 0;
    for (const int s : model_.slots_of(opening)) {
      sum += ProposeContributions(relaxation_.cells_of(s), blocks, contribution_factor_,
                                  contributions + done, steps + done);
      done += relaxation_.cells_of(s).size();
    }
    const Range& range = relaxation_.ranges[opening];
    if (const float capacity = range.Capacity(model_.opening_cost(opening), 0); sum <= capacity) {
      // The contributions fit as they are.
    } else if (model_.radii()) {
      scratch.projection.Run(relaxation_.ranked_of(opening), range, model_.opening_cost(opening),
                             contributions, steps);
    } else if (capacity == 0) {
      std::fill_n(contributions, size, Lanes());
    } else {
      relaxation_.openness[opening] = ProjectContributions({contributions, size}, steps, capacity,
                                                           relaxation_.openness[opening]);
    }
    done = 0;
    for (const int s : model_.slots_of(opening)) {
      SettleCells(relaxation_.table(), relaxation_.cells_of(s), blocks, contributions + done,
                  blend);
      done += relaxation_.cells_of(s).size();
    }
  }

  void Count(int opening, Totals& totals) {
    Lanes most;
    Lanes spare;
    for (const int s : model_.slots_of(opening)) {
      for (const Cell& cell : relaxation_.cells_of(s)) {
        const BlockState& block = relaxation_.blocks[cell.block];
        const Lanes& next = relaxation_.table().SharesAfter(cell, spare);
        Lanes value;
        Lanes shares;
        Lanes duals;
        for (int lane = 0; lane < kLanes; ++lane) {
          const float share = cell.share[lane];
          const float moved = share - cell.share_start[lane];
          const float contribution = cell.contribution[lane] - cell.contribution_start[lane];
          const float switch_dual = cell.switch_dual[lane] - cell.switch_dual_start[lane];
          most[lane] = std::max(most[lane], share);
          value[lane] = share * std::min(cell.cost[lane], 0x1p100F) +
                        block.link[lane] * std::abs(share - next[lane]);
          shares[lane] = moved * moved * block.scale[lane];
          duals[lane] = contribution / (contribution_factor_ * block.scale[lane]) * contribution +
                        switch_dual / block.switch_dual_step[lane] * switch_dual;
        }
        totals.value += SumLanes({&value, 1});
        totals.shares_moved += SumLanes({&shares, 1});
        totals.duals_moved += SumLanes({&duals, 1});
      }
    }
    relaxation_.openness[opening] = std::ranges::max(most.at);
    const Range& range = relaxation_.ranges[opening];
    if (!model_.radii() || relaxation_.openness[opening] == 0) {
      totals.value +=
          relaxation_.openness[opening] * range.Capacity(model_.opening_cost(opening), 0);
      return;
    }
    float level = 0;
    const std::span<const RankedClient> ranked = relaxation_.ranked_of(opening);
    for (auto client = ranked.rbegin(); client != ranked.rend(); ++client) {
      const float rise = std::max(relaxation_.ShareOf(opening, *client) - level, 0.0F);
      totals.value += rise * range.Capacity(model_.opening_cost(opening), client->distance);
      level += rise;
    }
  }

  double Unserved(int b) const {
    const BlockState& block = relaxation_.blocks[b];
    double sum = 0;
    for (int lane = 0; lane < kLanes; ++lane) {
      if (block.multiplier[lane] < block.limit[lane] || block.limit[lane] == 0) continue;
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
  const float contribution_factor_;
  std::vector<int> openings_;  // Those with cells.
  std::vector<int> opening_tasks_;
};

}  // namespace

void RunPdhg(int iterations, Relaxation& relaxation, Team& team) {
  Run run(relaxation, team);
  run.Iterate(iterations);
  run.Conclude();
}

}  // namespace relocus::facility_location
