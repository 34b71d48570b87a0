#pragma once

#include <algorithm>
#include <vector>

#include "solvers/engines/k_median/k_median.h"

namespace relocus::papers::flow_rounding {

// From the model's cost of a move to the linear program's.
struct MoveScale {
  double factor = 1;
  double most = kInfinity;

  double Of(double in_model) const { return std::min(in_model * factor, most); }
};

// The cheapest path of one facility through each site, given a cost by layer and site. In a model
// that is not linked, a path is a single site.
class Paths {
 public:
  Paths(const k_median::Model& model, const MoveScale& scale,
        std::vector<std::vector<double>> site_costs);

  double Through(int t, int site) const {
    return before_[t][site].cost + site_costs_[t][site] + after_[t][site].cost;
  }
  // Its site in every layer. Empty if the model is not linked.
  std::vector<int> Trace(int t, int site) const;

 private:
  // The rest of a path on one side of a site.
  struct Rest {
    double cost = 0;
    int neighbour = -1;
  };

  const bool linked_;
  const std::vector<std::vector<double>> site_costs_;
  std::vector<std::vector<Rest>> before_;
  std::vector<std::vector<Rest>> after_;
};

}  // namespace relocus::papers::flow_rounding
