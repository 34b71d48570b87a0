#pragma once

#include <cstdint>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/engines/lb_sum_of_radii/pricing.h"

namespace relocus::lb_sum_of_radii {

// The Lagrangian bound with a multiplier on every client, by the volume algorithm of Barahona and
// Anbil. A step is one pass over the balls, so with pairs it gets far where the master, with its
// many small groups, has barely begun. It keeps the minimums only in the sizes of the balls.
class Ascent {
 public:
  // Each place is one client. `balls` must outlive it.
  Ascent(const Balls& balls, const LowerBounded& problem, Stop& stop);

  // Takes a few steps towards `cutoff`, and returns their work.
  int64_t Run(double cutoff);
  // On the plans that are made of the balls, at any multipliers that are not negative. It sets
  // `taken_` and `excused_`.
  double BoundAt(const Multipliers& multipliers);

  double bound() const { return bound_; }
  // Whether more steps would gain little.
  bool settled() const { return settled_; }

 private:
  void Step(double cutoff);

  const Balls& balls_;
  const LowerBounded& problem_;
  Stop& stop_;
  int64_t entries_ = 0;
  Multipliers best_;
  std::vector<double> scales_;     // By place: the first multipliers.
  std::vector<double> direction_;  // By place: the mean subgradient.
  std::vector<Ball> taken_;
  std::vector<int> excused_;
  double bound_ = 0;
  double step_ = 0.1;
  int idle_runs_ = 0;
  bool settled_ = false;
};

}  // namespace relocus::lb_sum_of_radii
