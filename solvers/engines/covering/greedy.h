#pragma once

#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/engines/covering/reach.h"

namespace relocus::covering {

// The greedy method, with lazy evaluation. Each call gives the site that saves the most for its
// cost, where a group loses all but the part `left` of its weight to each site that reaches it.
class Greedy {
 public:
  // `costs` is empty, or by site. It and `reach` must outlive this.
  Greedy(const Reach& reach, std::vector<double> weights, double left,
         std::span<const double> costs);

  // kNone once no site saves anything.
  int Next(Stop& stop);
  double saved() const { return saved_; }

 private:
  double Ratio(int site, double saving) const {
    return costs_.empty() || saving == 0 ? saving : saving / costs_[site];
  }

  const Reach& reach_;
  std::vector<double> weights_;
  const double left_;
  const std::span<const double> costs_;
  std::priority_queue<std::pair<double, int>>
      queue_;  // Of a ratio that may have fallen, and a site.
  double saved_ = 0;
};

}  // namespace relocus::covering
