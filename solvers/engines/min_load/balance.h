#pragma once

#include <algorithm>
#include <vector>

#include "solvers/engines/min_load/lots.h"

namespace relocus::min_load {

// Open sites, each with a weight. A lot prefers the site with the least weighted cost.
struct Layout {
  std::vector<int> sites;
  std::vector<double> weights;
  // The weighted mean of the loads that this gives. No assignment to these sites has a smaller
  // largest load, and at the best weights the best fractional one has just that.
  double level = kInfinity;
  // The largest load if lots on a border are shared. It stays high where the weights fail to level.
  double peak = kInfinity;

  // What the search judges a layout by. The level alone would favour those that fail to level.
  double estimate() const {
    constexpr double kPeakWeight = 0.15;
    return level == kInfinity ? level : level + kPeakWeight * std::max(peak - level, 0.0);
  }
};

// Raises the weights of busy sites, by Newton's method on loads that are smoothed at the borders.
class Balancer {
 public:
  Balancer(const Lots& lots, Stop& stop) : lots_(lots), stop_(stop), owners_(lots.size()) {}

  // Sets the level and the owners for the layout's weights.
  void Measure(Layout& layout);
  // Moves the weights on from the last measure, no logarithm by more than `most`.
  void Reweigh(Layout& layout, double most);

  // By lot: a position in the layout.
  const std::vector<int>& owners() const { return owners_; }
  int64_t work() const { return work_; }

 private:
  // How much weighted load changes hands between two facilities per change in their log weights.
  struct Border {
    int from = 0;
    int to = 0;
    double flow = 0;
  };

  // Adds the lot to the load of its owner, or to that of a close rival too. Returns its cost.
  double Charge(int lot, double best, double second, int rival);
  // These do so for all lots, and return the sum. The second is for sparse ones.
  double ChargeByBlock(const Layout& layout);
  double ChargeBySite(const Layout& layout);

  const Lots& lots_;
  Stop& stop_;
  std::vector<int> owners_;
  std::vector<double> loads_;  // Weighted and smoothed.
  std::vector<Border> borders_;
  int64_t work_ = 0;
};

}  // namespace relocus::min_load
