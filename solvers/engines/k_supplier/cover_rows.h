#pragma once

#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// A place, and the nodes that cover it.
struct Row {
  int step = 0;
  int place = 0;
  int clients = 0;
  bool needed = true;  // False if it is covered anyway.
  std::vector<int> nodes;
  std::vector<std::pair<double, int>> near;  // All reachable nodes within the horizon.
};

// Row generation: the places that have turned out to be hard to cover. Few are, so searches and
// bounds work on these alone, and add those that their results miss. To cover a place is to be
// nearer to it than the limit.
class CoverRows {
 public:
  CoverRows(const Model& model, Stop& stop);

  const std::vector<Row>& rows() const { return rows_; }
  double limit() const { return limit_; }
  // Under minimums, a site needs enough clients within the limit.
  bool usable(int node) const { return usable_[node] != 0; }
  bool needed(int t, int place) const {
    return model_.layer(t).base.distances[place] >= limit_ &&
           (excused_.empty() || !excused_[t][place]);
  }

  // No later limit may exceed `horizon`.
  void SetLimit(double limit, double horizon);
  // By step and place, those that need no cover. It takes effect with the next limit.
  void set_excused(std::vector<std::vector<bool>> excused) { excused_ = std::move(excused); }
  // The rows are the same for all limits above the first of these, up to the second.
  std::pair<double, double> SameLimits() const;

  // Adds some places of step t that `lack` cover: the worst near each site, and enough more to use
  // up the outliers. Returns how many. Throws OutOfRoom.
  int AddWorst(int t, std::span<const double> lack, const Nearest& nearest);

  int64_t work() const { return work_; }

 private:
  void Select(Row& row);

  const Model& model_;
  Stop& stop_;
  double limit_ = kInfinity;
  double horizon_ = kInfinity;
  std::vector<Row> rows_;
  std::vector<std::vector<bool>> listed_;
  std::vector<std::vector<bool>> excused_;
  std::vector<char> usable_;
  int64_t entries_ = 0;
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
