#pragma once

#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// Measures plans against all clients. It remembers the last state of each step.
class RadiusEvaluator {
 public:
  RadiusEvaluator(const Model& model, Stop& stop)
      : model_(model), stop_(stop), seen_(model.step_count()) {}

  // With the existing facilities, and labelled by site.
  const Nearest& Look(int t, std::vector<int> nodes);
  // Ignores minimums.
  double CoverRadius(const Plan& plan);
  // The radius of a plan that meets its minimums with clients nearer than `limit`. Under minimums
  // it may be a little above the least.
  double Radius(const Plan& plan, double limit);
  // `radius` is finite, and is what Radius gave.
  Solution ToSolution(const Plan& plan, double radius);

  int64_t work() const { return work_; }

 private:
  struct Seen {
    std::optional<std::vector<int>> nodes;
    Nearest nearest;
  };

  void KeepOnly(int t, const std::vector<int>& nodes);

  const Model& model_;
  Stop& stop_;
  std::vector<Seen> seen_;
  int64_t work_ = 0;
};

// For a feasible solution of the dynamic problem. It has all k facilities, even if the model has
// fewer.
Plan ToPlan(const Model& model, const Solution& solution);

// By step: the sites of all that are on duty, or in a problem without a fleet the distinct ones.
std::vector<std::vector<int>> PostsOf(const Model& model, const Plan& plan);

// The distinct sites among the nodes of a model with minimums, each with its places nearer than
// `limit`.
std::vector<minimums::Ball> BallsBelow(const Model& model, std::vector<int> nodes, double limit);

}  // namespace relocus::k_supplier
