// The paper's guesses at an optimal plan, each of which turns the ordered cost into a plain sum
// (proof of Theorem 8). A guess is the longest service distance of each step, and a weight for each
// of the logarithmic buckets below it.
#pragma once

#include <vector>

#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::papers::flow_rounding {

// Buckets and weights grow by the factor 1 + kDelta.
inline constexpr double kDelta = 0.1;

class Guess {
 public:
  // The first in the order of Next.
  Guess(const Instance& instance, const Distances& distances);

  // The guess that is right if `plan` is optimal.
  void Fit(const Solution& plan);
  // Runs through all guesses. False when it is back at the first.
  bool Next();

  // The reduced cost of a unit of demand. It never falls as the distance grows.
  double Cost(int step, double distance) const;
  // True if all weights of each step are equal. The one guess then gives the true costs.
  bool exact() const;

 private:
  struct StepGuess {
    double top_weight = 1;
    double longest = 0;
    // By bucket, from the farthest: how many times the top weight is divided. They never fall.
    // Empty where all weights are equal.
    std::vector<int> levels;

    int Bucket(double distance) const;
  };

  // Infinite if there is none.
  double DistanceAfter(int step, double distance) const;

  const Instance& instance_;
  const Distances& distances_;
  StepValues weights_;
  std::vector<StepGuess> steps_;
};

}  // namespace relocus::papers::flow_rounding
