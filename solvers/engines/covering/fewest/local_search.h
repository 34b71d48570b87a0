#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/covering/incidence.h"

namespace relocus::covering::fewest {

// What a local search has to do. Its plans are lists of the incidence's sites.
struct Task {
  Incidence incidence;
  std::vector<double> costs;
  double needed = 0;       // For a partial cover.
  std::vector<int> start;  // For a full one: any distinct sites.
};

class LocalSearch {
 public:
  virtual ~LocalSearch() = default;

  // Goes on for about so many nanoseconds' work. Returns the last of the ever cheaper plans that it
  // met below `limit`.
  virtual std::optional<std::vector<int>> Run(double limit, int64_t work) = 0;
};

// A row-weighting local search, for a full cover. It keeps opening the best site for a group that
// is missed, and closing those of the least loss to stay below the limit. The groups that stay
// missed weigh ever more.
std::unique_ptr<LocalSearch> RowWeighting(Task task, uint64_t seed, Stop& stop);

// Simulated annealing, for a partial cover. It is the heat bath of annealing.h, in which a facility
// may also stay out, and pays for its site at a price that keeps the cost just below the limit.
std::unique_ptr<LocalSearch> PricedAnnealing(Task task, uint64_t seed, Stop& stop);

}  // namespace relocus::covering::fewest
