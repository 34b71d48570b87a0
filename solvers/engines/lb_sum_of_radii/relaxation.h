#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solvers/engines/lb_sum_of_radii/pricing.h"
#include "solvers/engines/shared/minimum_rows.h"
#include "solvers/math/simplex.h"

namespace relocus::lb_sum_of_radii {

// What one relaxation hands on to the next.
struct WarmStart {
  std::vector<Ball> columns;
  std::vector<int> group_of;  // By place. Groups are numbered from 0.
  std::vector<std::shared_ptr<const Shortage>> shortages;
};

// The plans that obey some restrictions.
struct Node {
  double bound = 0;
  std::vector<Restriction> restrictions;
  std::shared_ptr<const WarmStart> start;
};

// The restricted master: the linear program that opens balls in part, for the plans of a node that
// cost less than a cutoff.
//
// Balls of negative reduced cost join it. A row asks that a group of places be covered on average,
// and is split when a solution exploits that, so the program stays small although a dense centre
// has a multiplier on every place. Rows are soft, so there is always an optimum.
class Relaxation {
 public:
  Relaxation(const Balls& balls, const LowerBounded& problem, const Node& node, double cutoff,
             Stop& stop);

  // Solves the program once, raises the bound, and adds what was missing. False if nothing was.
  bool Advance();

  // Raises the bound by any duals, and returns the balls that would improve the program, the best
  // first.
  std::vector<Ball> PriceBalls(Duals dual);

  double bound() const { return bound_; }
  // Whether the solution obeys all rows, and more balls would not change its cost by much.
  bool settled() const { return settled_; }
  const std::vector<Ball>& solution() const { return solution_; }
  std::shared_ptr<const WarmStart> Handover() const;
  int64_t work() const { return work_; }

 private:
  struct Group {
    int64_t clients = 0;
    int row = -1;
    int outliers = -1;  // The column of the part that is left out.
  };
  struct Column : minimums::MinimumRows::Column {
    int idle = 0;  // Solves since it was last in the solution.
  };

  void AddGroupRows(const std::vector<int>& groups);

  bool AddColumn(const Ball& ball);
  const std::vector<double>& Parts(const Ball& ball);
  double ClientMultiplier(const Group& group, Duals dual) const {
    return std::max(dual(group.row), 0.0) * unit_ / group.clients;
  }
  double ReadMultipliers(Duals dual, Multipliers& multipliers) const;

  bool SplitGroups();
  bool AddShortages();

  const Balls& balls_;
  const LowerBounded& problem_;
  const double cutoff_;
  const double unit_;  // The radius that costs 1 in the program.
  Stop& stop_;
  Simplex lp_;
  std::vector<Ball> largest_;  // By site.
  int count_row_;
  int outlier_row_;
  std::vector<std::pair<Restriction, int>> restrictions_;  // With their rows, by rising radius.
  minimums::MinimumRows minimum_rows_;
  std::vector<int> group_of_;
  std::vector<Group> groups_;
  std::vector<Column> columns_;
  std::vector<Ball> solution_;
  std::vector<double> client_multipliers_;  // By place, as of the last solve.
  std::vector<double> parts_;
  double bound_;
  bool settled_ = false;
  int64_t work_ = 0;
};

// The restriction from below that best cuts a fractional solution off. Nothing if it is whole.
std::optional<Restriction> ChooseBranching(const Balls& balls, std::vector<Ball> solution);

}  // namespace relocus::lb_sum_of_radii
