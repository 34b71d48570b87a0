// Raises a node's bound by the volume algorithm of Barahona and Anbil, whose averages of the
// subproblem's solutions approach a fractional plan.
#pragma once

#include <optional>
#include <vector>

#include "solvers/engines/capacitated/step/layout.h"
#include "solvers/engines/capacitated/step/subproblem.h"

namespace relocus::capacitated {

// For one thread. What a run gives does not depend on earlier ones.
class Ascent {
 public:
  // The arguments must outlive it.
  Ascent(const StepModel& model, Stop& stop) : model_(model), subproblem_(model, stop) {}

  // Also decides the sites on which the plans below `cutoff` agree, and returns a bound on those
  // that this rules out.
  double Run(Node& node, double cutoff, int steps);

  // These four are of the last run. Whether it found that no step could gain anything.
  bool solved() const { return solved_; }
  // The sites chosen at its best multipliers.
  const std::vector<int>& sites() const { return sites_; }
  // A solution of the subproblem that was a plan too, if there was one.
  Layout& plan() { return plan_; }
  // The client and site that are together nearest to half of the time, with more weight on large
  // clients. Nothing if none were.
  std::optional<Decision> MostInDoubt();

  int64_t work() const { return work_ + subproblem_.work(); }
  int64_t bytes() const { return subproblem_.bytes(); }

 private:
  std::vector<int> ChooseCore(const Node& node, const DualState& duals) const;
  void Climb(std::span<const Region> regions, DualState& duals, std::span<const double> limits,
             std::span<const double> scales, double cutoff, int steps);
  // Adds the subproblem's solution to the averages, and sets the subgradient.
  void Observe(double blend, double weight, DualState& duals);
  void KeepIfPlan(const Node& node);

  const StepModel& model_;
  Subproblem subproblem_;
  std::vector<float> subgradient_;
  Tolls tolls_;
  std::vector<double> costs_;
  std::vector<int> sites_;
  double total_weight_ = 0;
  bool solved_ = false;
  Layout plan_;
  int64_t work_ = 0;
};

// The least bound that is as good as `cutoff`, given that whole costs round it up.
double BoundNeededFor(const StepModel& model, double cutoff);

}  // namespace relocus::capacitated
