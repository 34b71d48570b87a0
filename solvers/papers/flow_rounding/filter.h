// Algorithm 1 of the paper, for one step: well-separated clients, the bundle of open parts near
// each, and pairs of them.
#pragma once

#include <optional>
#include <vector>

#include "solvers/papers/flow_rounding/fractional.h"
#include "solvers/space/distances.h"

namespace relocus::papers::flow_rounding {

// Some of what is open at a site.
struct Part {
  int site = 0;
  int64_t amount = 0;
};

struct Centre {
  int client = 0;
  int neighbour = -1;  // The nearest other centre, if there is one.
  std::vector<Part> bundle;
};

// Centres. If there is a second, it is the neighbour of the first.
struct Pair {
  int first = 0;
  std::optional<int> second;
};

struct Filtered {
  std::vector<double> averages;  // By client: its mean distance in the fractional solution.
  std::vector<Centre> centres;
  std::vector<Pair> pairs;
};

// Clients of no demand are never centres. Where distances are not a metric, bundles may be small,
// but still never share a part.
Filtered FilterAndMatch(const Distances& distances, const Step& step,
                        const std::vector<int64_t>& open, Stop& stop);

}  // namespace relocus::papers::flow_rounding
