#pragma once

#include <span>
#include <vector>

#include "solvers/engines/facility_location/model.h"

namespace relocus::facility_location {

// For sum of radii: the clients that can reach each slot, by rising distance.
class DistanceOrders {
 public:
  DistanceOrders(const Model& model, Team& team);

  // As entries of `row`, which is the slot's. May use `scratch`.
  std::span<const int> Of(int slot, const Row& row, std::vector<int>& scratch) const;

 private:
  std::vector<std::vector<int>> kept_;  // Empty if they would be too large.
};

}  // namespace relocus::facility_location
