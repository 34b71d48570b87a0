// Steps under capacities as the clients of k-median's network. A site saves what its continuous
// knapsack does.
#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/model.h"

namespace relocus::capacitated {

class FleetModel final : public k_median::FleetProgram {
 public:
  // The arguments must outlive it.
  FleetModel(const k_median::ClientIndex& index, std::span<const StepModel> steps, Stop& stop);

  std::span<const StepModel> steps() const { return steps_; }
  int LayerOf(int step) const { return step + (has_origins() ? 1 : 0); }

  // Unscaled, and by client of the step's model.
  std::vector<double> Multipliers(const k_median::Relaxation& relaxation, int step) const;
  void SetMultipliers(std::span<const double> multipliers, int step,
                      k_median::Relaxation& relaxation) const;

  SafeSum PriceClients(const k_median::SiteLists& allowed, const k_median::Relaxation& relaxation,
                       Team& team, std::vector<k_median::LayerPricing>& layers) const override;
  // In multiplier_steps.cc. A step is one chunk.
  std::unique_ptr<k_median::MultiplierSteps> StartSteps(k_median::Relaxation& relaxation,
                                                        Team& team) const override;

  // Of all pricing and steps so far.
  std::atomic<int64_t>& work() const { return work_; }

 private:
  const std::span<const StepModel> steps_;
  mutable std::atomic<int64_t> work_ = 0;
};

}  // namespace relocus::capacitated
