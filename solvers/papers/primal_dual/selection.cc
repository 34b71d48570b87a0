#include "solvers/papers/primal_dual/selection.h"

#include <algorithm>
#include <numeric>

namespace relocus::papers::primal_dual {
namespace {

std::vector<bool> Marks(const Balls& balls, const Ball& ball) {
  std::vector<bool> marks(balls.places().size());
  for (const int place : balls.members(ball)) marks[place] = true;
  return marks;
}

}  // namespace

Residue::Residue(const Balls& balls, const LowerBounded& problem, std::span<const Ball> guessed,
                 double cap)
    : balls_(balls),
      k_(std::min<int64_t>(problem.k, balls.site_count()) - guessed.size()),
      outliers_(problem.max_outliers),
      cap_(cap),
      weights_(balls.places().size()) {
  for (int place = 0; place < weights_.size(); ++place)
    weights_[place] = balls.places().weight(place);
  for (const Ball& ball : guessed) {
    for (const int place : balls.members(ball)) weights_[place] = 0;
  }
}

bool Residue::Share(const Ball& a, const Ball& b) const {
  const std::vector<bool> marks = Marks(balls_, a);
  return std::ranges::any_of(balls_.members(b), [&](int place) { return marks[place]; });
}

Ball Residue::Grown(const Ball& ball, const Ball& other) const {
  const std::vector<bool> marks = Marks(balls_, other);
  const std::span<const int> order = balls_.order(ball.site);
  int size = order.size();
  while (size > ball.size && !marks[order[size - 1]]) --size;
  return balls_.Within(ball.site, balls_.radius({ball.site, size}));
}

std::vector<int> Residue::Uncovered(const Selection& selection) const {
  std::vector<int> left = weights_;
  for (const Pair& pair : selection) {
    for (const int place : balls_.members(pair.ball)) left[place] = 0;
  }
  return left;
}

bool Residue::Covers(const Selection& selection) const {
  const std::vector<int> left = Uncovered(selection);
  return std::accumulate(left.begin(), left.end(), int64_t{0}) <= outliers_;
}

bool Residue::Feasible(const Selection& selection) const {
  std::vector<bool> taken(weights_.size());
  for (const Pair& pair : selection) {
    for (const int place : balls_.members(pair.core)) {
      if (taken[place]) return false;
      taken[place] = true;
    }
  }
  return selection.size() <= k_ && Covers(selection);
}

double Residue::Cost(const Selection& selection) const {
  double cost = 0;
  for (const Pair& pair : selection) cost += balls_.radius(pair.ball);
  return cost;
}

void Residue::Absorb(const Pair& pair, Selection& selection) const {
  const auto host = std::ranges::find_if(
      selection, [&](const Pair& other) { return Share(pair.core, other.core); });
  if (host == selection.end()) return selection.push_back(pair);
  host->ball = Grown(host->ball, pair.ball);
}

}  // namespace relocus::papers::primal_dual
