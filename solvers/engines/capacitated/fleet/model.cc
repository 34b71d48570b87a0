#include "solvers/engines/capacitated/fleet/model.h"

#include <algorithm>
#include <optional>

#include "solvers/engines/capacitated/step/near_clients.h"

namespace relocus::capacitated {
namespace {

using k_median::kLanes;

constexpr size_t kSitesPerTask = 64;

}  // namespace

FleetModel::FleetModel(const k_median::ClientIndex& index, std::span<const StepModel> steps,
                       Stop& stop)
    : FleetProgram(index.instance(), index.distances(), /*free_moves=*/false, stop), steps_(steps) {
  double dearest = 0;
  bool integral = true;
  int blocks = 0;
  for (int s = 0; s < steps.size(); ++s) {
    k_median::Layer& layer = layers_[LayerOf(s)];
    layer.blocks = {blocks, blocks + (steps[s].client_count() + kLanes - 1) / kLanes};
    blocks = layer.blocks.end;
    layer.chunks = {s, s + 1};
    layer.exclusive = true;
    for (int i = 0; i < steps[s].site_count(); ++i) {
      if (steps[s].choices[i] != Choice::kFree) layer.barred.push_back(i);
    }
    dearest += steps[s].dearest;
    integral = integral && steps[s].integral;
  }
  roundings_ += 1.0 * kLanes * blocks;
  SetScale(dearest, integral);
}

std::vector<double> FleetModel::Multipliers(const k_median::Relaxation& relaxation,
                                            int step) const {
  std::vector<double> multipliers = steps_[step].unserved;
  const int first = layers_[LayerOf(step)].blocks.begin;
  for (int j = 0; j < multipliers.size(); ++j) {
    multipliers[j] =
        std::min(multipliers[j], relaxation.multipliers[first + j / kLanes][j % kLanes] / scale());
  }
  return multipliers;
}

void FleetModel::SetMultipliers(std::span<const double> multipliers, int step,
                                k_median::Relaxation& relaxation) const {
  const int first = layers_[LayerOf(step)].blocks.begin;
  for (int j = 0; j < multipliers.size(); ++j) {
    relaxation.multipliers[first + j / kLanes][j % kLanes] =
        std::clamp(multipliers[j] * scale(), -16 * forbidden(), 16 * forbidden());
  }
}

SafeSum FleetModel::PriceClients(const k_median::SiteLists& allowed,
                                 const k_median::Relaxation& relaxation, Team& team,
                                 std::vector<k_median::LayerPricing>& layers) const {
  std::vector<std::vector<double>> multipliers(steps_.size());
  std::vector<std::optional<NearClients>> lists(steps_.size());
  team.ForEach(steps_.size(), [&](int s, int /*member*/) {
    multipliers[s] = Multipliers(relaxation, s);
    lists[s].emplace(steps_[s], multipliers[s], multipliers[s]);
  });
  std::vector<std::pair<int, std::span<const int>>> tasks;
  for (int s = 0; s < steps_.size(); ++s) {
    const int t = LayerOf(s);
    for (const std::span sites : {std::span(allowed[t]), std::span(layers_[t].existing)}) {
      for (size_t i = 0; i < sites.size(); i += kSitesPerTask)
        tasks.emplace_back(s, sites.subspan(i, std::min(kSitesPerTask, sites.size() - i)));
    }
  }
  team.ForEach(tasks.size(), [&](int task, int /*member*/) {
    const int s = tasks[task].first;
    const StepModel& step = steps_[s];
    k_median::LayerPricing& layer = layers[LayerOf(s)];
    ColumnScratch scratch;
    Knapsack knapsack;
    std::vector<NearClient> near;
    for (const int site : tasks[task].second) {
      stop().Check();
      const Room room = ForProofs(step.rooms[site]);
      const Knapsack::Unlisted unlisted = lists[s]->List(site, room, scratch, near);
      const double saving = RelaxSite(step, near, unlisted, room, multipliers[s], knapsack);
      layer.savings[site] = std::max(saving * scale(), -forbidden());
      if (knapsack.items().empty()) continue;
      const int best = std::ranges::max(knapsack.items(), {}, &Knapsack::Item::profit).id;
      layer.homes[site] = layers_[LayerOf(s)].blocks.begin + near[best].client / kLanes;
    }
    work_ += 2 * knapsack.work() + tasks[task].second.size() * (300 + step.client_count() / 2);
  });
  SafeSum total;
  for (int s = 0; s < steps_.size(); ++s) {
    for (const double multiplier : multipliers[s]) total += SafeSum(multiplier * scale(), 0);
    for (const int site : layers_[LayerOf(s)].existing)
      total += SafeSum(-std::exchange(layers[LayerOf(s)].savings[site], 0), 0);
  }
  return total;
}

}  // namespace relocus::capacitated
