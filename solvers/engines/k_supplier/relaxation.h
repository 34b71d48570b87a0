#pragma once

#include <memory>
#include <vector>

#include "solvers/engines/k_supplier/cover_rows.h"
#include "solvers/engines/shared/hall_condition.h"
#include "solvers/math/linear_program.h"

namespace relocus::k_supplier {

// At least, or at most, `count` vehicles stand on these nodes, which are in rising order.
struct Restriction {
  std::vector<int> nodes;
  int count = 0;
  bool at_least = true;
};

// The fewest vehicles that cover the places below a limit, if vehicles may split. Rows are added as
// they turn out to be missed. Every row can be bought off at a high price, so there is always an
// optimum. Only what MostEarned makes of its duals counts as proof.
class Relaxation {
 public:
  enum class Verdict { kRefuted, kBusy, kOpen };

  // If `exact`, CLP solves it at any size.
  Relaxation(const Model& model, bool exact, Stop& stop);

  HardPlaces& hard() { return hard_; }
  const HardPlaces& hard() const { return hard_; }

  // Starts on the plans of at most `vehicles` below `limit`, with no restrictions.
  void Reset(double limit, double horizon, int vehicles);
  void Push(Restriction restriction);
  void Pop();
  int depth() const { return levels_.size(); }

  // Does a portion of work. Refuted: no such plan obeys the restrictions. Open: that cannot be
  // shown here. It closes the nodes that the proof rules out, until the latest restriction is
  // popped.
  Verdict Advance();

  bool solved() const { return solved_; }  // To optimality.
  double value(int node) const {
    return columns_[node] == kNone ? 0 : program_->value(columns_[node]);
  }
  double price(int row) const {
    return row < cover_rows_.size() ? std::max(program_->dual(cover_rows_[row]), 0.0) : 0;
  }
  int64_t work() const { return work_ + hard_.work(); }

 private:
  struct Level {
    Restriction restriction;
    int row = kNone;
    size_t closed = 0;  // How many nodes were closed before it.
  };
  struct Cut {
    minimums::Shortage shortage;
    size_t rows_before = 0;  // The hard places that were there before it.
    int row = kNone;
    std::vector<std::pair<int, double>> needs;  // By node, as parts of the shortage's clients.
  };

  void Build(bool warm);
  void AddFlow();
  void AddCoverRows(size_t end);
  void AddCut(Cut& cut);
  void AddRestriction(Level& level);
  int AddSoftRow(double low, double high, Program::Entries entries);
  void SetClosed(int node, bool closed);
  bool Refutes();
  bool AddMissedRows(double tolerance);
  bool AddShortages(double tolerance);

  const Model& model_;
  const bool exact_;
  Stop& stop_;
  HardPlaces hard_;
  int vehicles_ = 0;
  std::unique_ptr<Program> program_;
  std::vector<int> columns_;       // By node.
  std::vector<int> outlier_rows_;  // By step.
  std::vector<int> cover_rows_;    // By hard place.
  std::vector<Cut> cuts_;
  std::vector<Level> levels_;
  std::vector<char> closed_;
  std::vector<int> trail_;                      // The closed nodes, in order.
  std::optional<std::pair<int, int>> lasting_;  // The rows and columns before any restriction.
  int stale_rows_ = 0;
  int rounds_ = 0;  // Since the last change of limit or restrictions.
  bool solved_ = false;
  double proven_ = 0;  // The vehicles that the duals show to be needed.
  double priced_ = 0;  // The sum of the prices.
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
