#pragma once

#include <vector>

#include "solvers/engines/k_median/plan.h"
#include "solvers/engines/k_median/swap_gains.h"

namespace relocus::k_median {

// Takes one facility's path out, and puts the best path back, by dynamic programming. The facility
// keeps its steps off duty, and in a cycle its successor.
class PathSearch {
 public:
  // `plan` holds candidates, and `layers` its facilities. `successors` is empty unless the model is
  // cyclic.
  PathSearch(const Candidates& candidates, std::vector<SwapGains>& layers, Plan& plan,
             const std::vector<int>& successors);

  // Whether the path changed.
  bool Reroute(int f);

 private:
  // Sets `service_` for the facility. Returns what a path must cost less than to be an improvement.
  double TakeOut();
  // Sets `labels_` to the least cost of a path up to each candidate, given that of getting to the
  // first layer.
  void Walk(std::vector<double> start);
  // The path of the last walk that ends at `site`.
  std::vector<int> Backtrack(int site) const;
  int Predecessor(int t, const std::vector<double>& labels, int site) const;
  // The costs of the moves from a candidate of the last layer to those of the first.
  std::vector<double> WaysBack(int site) const;
  // These give the best path that they find if it costs less than `limit`, and otherwise nothing.
  std::vector<int> OpenPath(double limit);
  std::vector<int> ClosedPath(double limit);

  const Candidates& candidates_;
  std::vector<SwapGains>& layers_;
  Plan& plan_;
  const std::vector<int>& successors_;
  const int last_;
  int facility_ = 0;
  // Where its predecessor ends, and its successor starts. kNone without such a move.
  int from_ = kNone;
  int to_ = kNone;
  // By layer and candidate. A layer in which the facility is off duty has a single entry.
  std::vector<std::vector<double>> service_;
  std::vector<std::vector<double>> labels_;
};

}  // namespace relocus::k_median
