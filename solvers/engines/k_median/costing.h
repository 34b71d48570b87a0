// Other costs than the instance's own, under which the engine solves the parts of a harder problem.
#pragma once

#include <cstddef>
#include <vector>

#include "solvers/engines/k_median/fleet/network.h"

namespace relocus::k_median {

// Charges weight * (distance - from) for every distance above `beyond`, which is at least `from`.
struct Hinge {
  double weight = 0;
  double from = 0;
  double beyond = 0;
};

// What a unit of demand pays for a distance. It never falls as the distance grows.
class Shape {
 public:
  explicit Shape(double slope = 1, std::vector<Hinge> hinges = {});

  bool plain() const { return slope_ == 1 && hinges_.empty(); }
  bool bent() const { return !hinges_.empty(); }
  bool flat() const { return slope_ < 0.01 * steepest(); }  // Next to nothing before the hinges.
  bool free() const;                                        // Whether every distance costs nothing.
  double steepest() const;  // No distance costs more than this times itself.

  // No way stays no way.
  double Cost(double distance) const;
  void Costs(const double* distances, size_t count, double* costs) const;
  // Every longer distance costs more than `cost`.
  double Reach(double cost) const;

 private:
  double slope_;
  std::vector<Hinge> hinges_;  // By rising `beyond`.
};

struct Costing {
  std::vector<Shape> shapes;                 // None, or one per step.
  std::vector<std::vector<double>> factors;  // None, or one per step and client, on its demand.
  double constant = 0;                       // What every plan pays besides.
  EndCosts end_costs;                        // For bounds only: the costs of plans leave them out.
  bool free_moves = false;                   // Where there is a way.
};

}  // namespace relocus::k_median
