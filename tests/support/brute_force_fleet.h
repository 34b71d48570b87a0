// Brute force for facilities that move: every placement in every step, and every way between them.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "solvers/model/instance.h"

namespace relocus::test {

struct FleetRules {
  uint32_t k = 0;
  std::vector<Point> initial_points;
  std::vector<uint32_t> on_duty;
  bool cyclic = false;
  double max_move = kInfinity;
  std::vector<double> movement_weights;  // By facility.
  bool worst_step = false;  // Whether the cost is that of the dearest step, and not the sum.
};

// `service` gives the cost of a step with those on duty at these sites.
double BestFleetPlan(const Instance& instance, const FleetRules& rules,
                     const std::function<double(size_t t, const std::vector<int>& sites)>& service);

}  // namespace relocus::test
