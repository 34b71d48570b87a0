#pragma once

#include <random>
#include <vector>

#include "solvers/engines/min_load/balance.h"

namespace relocus::min_load {

// Simulated annealing of the open sites. After one has moved, all go to the median of their lots
// while the weights level the loads. Layouts with a low level get an assignment.
class Annealing {
 public:
  // Fills `sites` up to k.
  Annealing(const Lots& lots, const std::vector<int>& sites, uint64_t seed, Stop& stop);

  // Tries k sites that are drawn by their shares.
  void Round(const std::vector<double>& shares);
  void Run(int64_t work);

  const Allotment& best() const { return best_; }
  // By lot: what a unit pays under the weights of the best layout.
  std::vector<double> Multipliers();

 private:
  int64_t Work() const { return work_ + balancer_.work(); }
  const std::vector<int>& SitesNear(int lot);
  bool Recentre(Layout& layout);
  void Settle(Layout& layout, double limit, bool recentre);
  void Disturb(Layout& layout);
  double Assign(const Layout& layout, int64_t moves);
  void Try(Layout layout, double limit);

  const Lots& lots_;
  Stop& stop_;
  std::mt19937_64 random_;
  Balancer balancer_;
  std::vector<std::vector<int>> near_;  // By lot, once asked for.
  std::vector<int> homes_;              // By site: the nearest lot.
  std::vector<uint64_t> centred_;       // By site: a hash of lots whose median it is.
  Layout current_;
  double score_ = kInfinity;  // Its level, or its load where the two are far apart.
  Layout lowest_;
  Layout best_layout_;
  Allotment best_;
  int64_t tries_ = 0;
  int64_t work_ = 0;
  int64_t assigning_ = 0;  // The part of the work that went into assignments.
};

}  // namespace relocus::min_load
