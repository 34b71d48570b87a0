// The ball-selection problem of section 4.4, and its solutions.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/shared/balls.h"

namespace relocus::papers::primal_dual {

using minimums::Ball;
using minimums::Balls;

// A ball, and the one that it grew from. The cores of a selection share no client, so every site
// can meet its minimum.
struct Pair {
  Ball core;
  Ball ball;
};
using Selection = std::vector<Pair>;

// At most k balls must cover all but the outliers of the clients that the guessed balls leave. All
// distances are finite. The paper's balls "intersect" by the distance of their centres; here they
// do if they share a client, which is all that its proofs use.
class Residue {
 public:
  Residue(const Balls& balls, const LowerBounded& problem, std::span<const Ball> guessed,
          double cap);

  const Balls& balls() const { return balls_; }
  int k() const { return k_; }
  int64_t outliers() const { return outliers_; }
  double cap() const { return cap_; }  // The paper's R*: no core is larger.
  const std::vector<int>& weights() const { return weights_; }  // By place; 0 if it is not left.

  bool Share(const Ball& a, const Ball& b) const;
  // The smallest ball at the site of `ball` that holds both.
  Ball Grown(const Ball& ball, const Ball& other) const;
  // By place: the weights of those that no ball covers.
  std::vector<int> Uncovered(const Selection& selection) const;
  bool Covers(const Selection& selection) const;
  bool Feasible(const Selection& selection) const;
  double Cost(const Selection& selection) const;
  // Adds the pair, or if its core shares a client with another's, grows that one's ball over it.
  void Absorb(const Pair& pair, Selection& selection) const;

 private:
  const Balls& balls_;
  const int k_;
  const int64_t outliers_;
  const double cap_;
  std::vector<int> weights_;
};

}  // namespace relocus::papers::primal_dual
