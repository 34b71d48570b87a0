#pragma once

#include <cstdint>
#include <vector>

#include "solvers/engines/k_supplier/cover_rows.h"

namespace relocus::k_supplier {

// A plan, and which rows it covers. Each row has a weight, and the gains and losses of all changes
// are kept up to date.
class CoverState {
 public:
  struct State {
    int count = 0;   // Of the facilities that cover the row.
    int owners = 0;  // The exclusive or of their numbers.
    int64_t weight = 0;
    int position = 0;  // In its step's missed rows, if it is there.
  };

  CoverState(const Model& model, const CoverRows& cover, Plan plan);

  // Call after the limit has changed, or rows were added. Those get this weight for each client.
  void Reset(int64_t weight);
  void AddRows(int64_t weight);

  const Plan& plan() const { return plan_; }
  const State& state(int row) const { return states_[row]; }
  const std::vector<int>& rows_at(int node) const { return rows_at_[node]; }
  // The weight of the missed rows that the node covers, and of those that only the facility does.
  int64_t gain(int node) const { return gains_[node]; }
  int64_t loss(int t, int facility) const { return losses_[t][facility]; }
  const std::vector<int>& missed(int t) const { return missed_[t]; }
  // The clients missed beyond the step's outliers. May be negative.
  int64_t excess(int t) const { return excess_[t]; }

  void Move(int t, int facility, int node);
  void Raise(int row, int64_t amount);

  int64_t work() const { return work_; }

 private:
  void Miss(int row);
  void AddGain(int row, int64_t amount);

  const Model& model_;
  const CoverRows& cover_;
  Plan plan_;
  std::vector<State> states_;
  std::vector<std::vector<int>> rows_at_;
  std::vector<int64_t> gains_;
  std::vector<std::vector<int64_t>> losses_;
  std::vector<std::vector<int>> missed_;
  std::vector<int64_t> excess_;
  int known_ = 0;  // The rows that the lists hold.
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
