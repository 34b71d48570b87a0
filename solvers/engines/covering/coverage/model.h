// A coverage problem as the k-median engine's fleet sees it.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/engines/covering/find_reach.h"
#include "solvers/engines/k_median/k_median.h"

namespace relocus::covering {

using k_median::Plan;
using k_median::Range;
using k_median::Relaxation;
using k_median::RoutedPlan;
using k_median::SiteLists;

// The clients of a layer. Group g has lane g of its blocks of multipliers.
struct Groups {
  const Reach* reach = nullptr;
  // Scaled: what each misses if it has only the existing facilities.
  std::vector<double> weights;
  double busy = 0;
  std::vector<double> misses;     // busy^c, up to c = the count on duty.
  std::vector<double> marginals;  // As Marginals gives them.
};

class Model final : public k_median::FleetProgram {
 public:
  struct Chunk {
    int layer = 0;
    Range groups;  // They begin at a block.
  };

  // Only the fleet and the sites of `instance` count. `steps` and `busy` have an entry for each of
  // its steps. All but `busy` must outlive the model.
  Model(const Instance& instance, const Distances& distances, std::span<const StepReach> steps,
        std::span<const double> busy, Stop& stop);

  const Groups& groups(int t) const { return groups_[t]; }
  const std::vector<Chunk>& chunks() const { return chunks_; }
  int group_count() const { return group_count_; }

  float& Multiplier(Relaxation& relaxation, int t, int group) const {
    return relaxation
        .multipliers[layers_[t].blocks.begin + group / k_median::kLanes][group % k_median::kLanes];
  }
  float Multiplier(const Relaxation& relaxation, int t, int group) const {
    return relaxation
        .multipliers[layers_[t].blocks.begin + group / k_median::kLanes][group % k_median::kLanes];
  }

  // With the cost of its moves and of the demand that it misses.
  RoutedPlan Cost(Plan plan, Team& team) const;

  // Opens the sites of `plan`, at multipliers that suit how it covers the groups.
  Relaxation StartRelaxation(const RoutedPlan& plan) const;

  SafeSum PriceClients(const SiteLists& allowed, const Relaxation& relaxation, Team& team,
                       std::vector<k_median::LayerPricing>& layers) const override;
  // In group_steps.cc.
  std::unique_ptr<k_median::MultiplierSteps> StartSteps(Relaxation& relaxation,
                                                        Team& team) const override;

 private:
  SafeSum PriceLayer(int t, std::span<const int> allowed, const Relaxation& relaxation,
                     k_median::LayerPricing& pricing) const;

  Reach origins_;  // Of the initial points, which reach nobody.
  std::vector<Groups> groups_;
  std::vector<Chunk> chunks_;
  int group_count_ = 0;
};

}  // namespace relocus::covering
