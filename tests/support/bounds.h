// For the tests that hand a relaxation any multipliers, and hold its bound against brute force.
#pragma once

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <memory>
#include <random>

#include "solvers/base/team.h"
#include "solvers/base/uniform.h"
#include "solvers/model/problem.h"
#include "solvers/space/make_distances.h"
#include "tests/support/brute_force.h"
#include "tests/support/random_instances.h"
#include "tests/support/solving.h"

namespace relocus::test {

// An instance with what an engine's parts need, and a source of multipliers.
struct Bench {
  explicit Bench(Instance given, uint64_t seed = 0) : instance(std::move(given)), random(seed) {}

  // Now and then 0, tiny or huge, and otherwise up to twice `typical`.
  double Draw(double typical) {
    const double size = std::array{0.0, 1e-9, 1e3, 2.0, 2.0, 2.0, 2.0, 2.0}[random() % 8];
    return typical * size * Uniform(random);
  }
  // The same, of either sign.
  double DrawSigned(double typical) { return Draw(random() % 4 == 0 ? -typical : typical); }

  const Instance instance;
  Stop stop;
  Team team{1, stop};
  const std::unique_ptr<Distances> distances = MakeDistances(instance, stop);
  std::mt19937_64 random;
};

// Holds bounds against optima, and counts the close ones: bounds that are all 0 would test nothing.
class Tally {
 public:
  void Check(double bound, double optimum) {
    // Brute force has rounding errors of its own.
    EXPECT_LE(bound, optimum * (1 + 1e-13));
    if (bound > 0.9 * optimum) ++close_;
  }
  int close() const { return close_; }

 private:
  int close_ = 0;
};

}  // namespace relocus::test
