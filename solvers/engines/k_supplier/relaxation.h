#pragma once

#include <memory>
#include <vector>

#include "solvers/engines/k_supplier/cover_rows.h"
#include "solvers/engines/k_supplier/subproblem.h"
#include "solvers/engines/shared/minimum_rows.h"
#include "solvers/math/linear_program.h"

namespace relocus::k_supplier {

// At least, or at most, `count` facilities stand on these nodes, which are in rising order.
struct Restriction {
  std::vector<int> nodes;
  int count = 0;
  bool at_least = true;
};

// The set-cover program: the fewest facilities that cover the places below a limit, if facilities
// may split. Rows are added as they turn out to be missed. Every row is soft, so there is always an
// optimum. Only what SolveSubproblem makes of its duals counts as proof.
class Relaxation {
 public:
  enum class Verdict { kRefuted, kBusy, kOpen };

  // If `exact`, CLP solves it at any size.
  Relaxation(const Model& model, bool exact, Stop& stop);

  CoverRows& cover() { return cover_; }
  const CoverRows& cover() const { return cover_; }

  // Starts on the plans of at most `facilities` below `limit`, with no restrictions.
  void Reset(double limit, double horizon, int facilities);
  void Push(Restriction restriction);
  void Pop();
  int depth() const { return levels_.size(); }

  // Does a portion of work. Refuted: no such plan obeys the restrictions. Open: that cannot be
  // shown here. It closes the nodes that the proof rules out, until the latest restriction is
  // popped.
  Verdict Advance();

  // The part of that which is the proof, from any duals of the rows so far.
  bool Refutes(Duals dual);
  // By cover row, perhaps not for the last: whether a proof without a limit has rested on it.
  const std::vector<bool>& witnesses() const { return witnesses_; }
  // The facilities that the last duals show to be needed.
  double proven() const { return proven_; }
  bool solved() const { return solved_; }  // To optimality.
  double value(int node) const {
    return columns_[node] == kNone ? 0 : program_->value(columns_[node]);
  }
  double multiplier(int row) const {
    return row < program_rows_.size() ? std::max(program_->dual(program_rows_[row]), 0.0) : 0;
  }
  int64_t work() const { return work_ + cover_.work(); }

 private:
  struct Level {
    Restriction restriction;
    int row = kNone;
    size_t closed = 0;                           // How many nodes were closed before it.
    std::optional<LinearProgram::State> before;  // Unless the program has been rebuilt since.
  };
  struct Cut {
    std::shared_ptr<const minimums::Shortage> shortage;
    size_t rows_before = 0;  // The cover rows that were there before it.
  };

  void Build(bool warm);
  void AddFlow();
  void AddCount(int t);
  void AddMoves(int t);
  std::pair<int, double> Entry(int node, double sign) const;
  Ties TiesOf(Duals dual) const;
  void AddCoverRows(size_t end);
  void AddCut(const Cut& cut);
  void AddRestriction(Level& level);
  double penalty() const;
  void SetClosed(int node, bool closed);

  bool AddMissedRows(double tolerance);
  bool AddShortages(double tolerance);

  const Model& model_;
  const bool exact_;
  Stop& stop_;
  CoverRows cover_;
  int facilities_ = 0;
  std::unique_ptr<LinearProgram> program_;
  std::vector<int> columns_;       // By node.
  int fleet_column_ = kNone;       // The number of facilities, under starts or shifts.
  std::vector<double> at_start_;   // By start: the share of the fleet that stands there.
  std::vector<int> count_rows_;    // Under shifts, by step.
  std::vector<int> return_rows_;   // In a cycle, by site of the first step.
  std::vector<int> outlier_rows_;  // By step.
  std::vector<int> program_rows_;  // By cover row.
  std::vector<Cut> cuts_;          // They outlast the program.
  std::optional<minimums::MinimumRows> minimum_rows_;
  std::vector<Level> levels_;
  std::vector<char> closed_;
  std::vector<int> trail_;                      // The closed nodes, in order.
  std::optional<std::pair<int, int>> lasting_;  // The rows and columns before any restriction.
  std::vector<bool> witnesses_;
  int stale_rows_ = 0;
  int rounds_ = 0;  // Since the last change of limit or restrictions.
  bool solved_ = false;
  double proven_ = 0;
  double multiplier_sum_ = 0;
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
