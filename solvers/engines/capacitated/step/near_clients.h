// The few clients that a site may want while the multipliers stay below some limits.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/model.h"
#include "solvers/math/knapsack.h"

namespace relocus::capacitated {

struct NearClient {
  int client = 0;
  double cost = 0;
};

// Thread-safe.
class NearClients {
 public:
  // The arguments must outlive it. A limit is at least its multiplier, or is minus infinity for a
  // client that no site may take.
  // For `whole` knapsacks, a site with a floor lists some more.
  NearClients(const StepModel& model, std::span<const double> multipliers,
              std::span<const double> limits, bool whole = false);

  // Lists the clients that fit and cost less than their limit, and as many more as it takes to
  // reach the floor at the present multipliers. Returns how dear the rest are.
  Knapsack::Unlisted List(int site, Room room, ColumnScratch& scratch,
                          std::vector<NearClient>& near) const;

 private:
  const StepModel& model_;
  const std::span<const double> multipliers_;
  const std::span<const double> limits_;
  CostTable::Sight sight_;
  double loss_ = 0;
  double first_margin_ = 0;
};

// Solves the continuous knapsack of a site: the most that it can save at these multipliers.
double RelaxSite(const StepModel& model, std::span<const NearClient> near,
                 Knapsack::Unlisted unlisted, Room room, std::span<const double> multipliers,
                 Knapsack& knapsack);

// By client: about how far its multiplier may have to go. They add up to at least `least_total`.
std::vector<double> MultiplierScales(const StepModel& model, std::span<const double> multipliers,
                                     double least_total);

}  // namespace relocus::capacitated
