// Section 2.2 of the paper: the network of six layers per step, and the sites that its rounded flow
// stands for (Algorithm 2).
#pragma once

#include <random>
#include <vector>

#include "solvers/papers/flow_rounding/filter.h"

namespace relocus::papers::flow_rounding {

// By layer, the site of each facility, in no order. `layers` has the filtering of each.
std::vector<std::vector<int>> RoundThroughNetwork(const Fractional& fractional,
                                                  const std::vector<Filtered>& layers,
                                                  std::mt19937_64& random, Stop& stop);

}  // namespace relocus::papers::flow_rounding
