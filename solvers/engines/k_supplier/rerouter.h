#pragma once

#include <cstdint>
#include <vector>

#include "solvers/engines/k_supplier/cover_state.h"

namespace relocus::k_supplier {

// A new stretch of one facility's path.
struct Detour {
  int64_t profit = INT64_MIN;  // The weight of the rows that it gains, less those that it loses.
  int facility = kNone;
  int first_step = 0;
  std::vector<int> nodes;
};

// Finds best legal paths by dynamic programming, from both ends of a stretch inwards.
class Rerouter {
 public:
  Rerouter(const Model& model, const CoverRows& cover, const CoverState& state);

  // Replaces `best` if the facility has a better detour that covers the row and changes only steps
  // within `reach` of it. `salt` breaks ties. It does not use nodes that are `tabu` beyond `now`
  // for the row.
  void Try(int facility, const Row& row, int reach, uint64_t salt, std::span<const int64_t> tabu,
           int64_t now, Detour& best);

  int64_t work() const { return work_; }

 private:
  struct Label {
    int64_t value = 0;
    int64_t stamp = 0;
    int via = kNone;
  };

  int64_t Profit(int t, int node) const;
  // Labels the nodes of the steps from `from` up to but not including `to`, and returns the best
  // label next to each node of `row`, which is in step `to`.
  void Sweep(int from, int to, int direction, const Row& row, std::vector<Label>& ends);

  const Model& model_;
  const CoverRows& cover_;
  const CoverState& state_;
  int facility_ = 0;
  uint64_t salt_ = 0;
  int64_t stamp_ = 0;
  std::vector<int64_t> refunds_;  // By node: the weight of the rows it would keep for the facility.
  std::vector<int> refunded_;
  std::vector<Label> labels_;
  std::vector<int> front_;
  std::vector<int> next_;
  std::vector<Label> before_;
  std::vector<Label> after_;
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
