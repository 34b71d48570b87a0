// What any prices prove, whatever found them.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// The most that the vehicles can earn, each on its own best path, if nodes pay `profits`. Closed
// nodes pay minus infinity. Under minimums no two vehicles share a node.
struct Earnings {
  double total = 0;
  // By node, at least what the total falls by if a vehicle must pass it.
  std::vector<double> regrets;
};

Earnings MostEarned(const Model& model, int vehicles, std::span<const double> profits);

}  // namespace relocus::k_supplier
