// The paper's guesses at an optimal plan, each of which turns the ordered cost into a plain sum
// (proofs of Lemma 7 and Theorem 8). A guess gives each service distance a weight.
#pragma once

#include <span>
#include <vector>

#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::papers::flow_rounding {

// The rank weights that fall on the step's demand, the last perhaps on many units. Never empty.
std::span<const double> WeightsInUse(const Instance& instance, int step);

// True if those are equal within each step. There is then nothing to guess.
bool HasPlainCosts(const Instance& instance);

class Guess {
 public:
  // The weight of the distances above `threshold` that no earlier band has.
  struct Band {
    double threshold = 0;
    double weight = 0;
  };

  // Every distance has the top weight of its step.
  explicit Guess(const Instance& instance);
  // By step: at least one band, with thresholds and weights that never rise. The last takes the
  // rest.
  explicit Guess(std::vector<std::vector<Band>> steps) : steps_(std::move(steps)) {}

  // The guess that is right if `plan` is optimal. Each bucket of distances has the mean weight of
  // the plan's demand in it. Buckets and weights grow by the factor 1 + `delta`.
  static Guess Fit(const Instance& instance, const Distances& distances, const Solution& plan,
                   double delta);

  // The reduced cost of a unit of demand. It never falls as the distance grows.
  double Cost(int step, double distance) const;

 private:
  std::vector<std::vector<Band>> steps_;
};

// The least of top / (1 + delta)^i that is at least `weight`, and at least the paper's floor of
// delta times the top weight over the step's `demand`.
double RoundedWeight(double weight, double top, double demand, double delta);

}  // namespace relocus::papers::flow_rounding
