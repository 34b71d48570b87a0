#pragma once

#include <climits>
#include <memory>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/stop.h"

class ClpSimplex;

namespace relocus {

// The dual value of each row. Bounds are computed from any such values, so none trusts the solver.
using Duals = absl::FunctionRef<double(int row)>;

// A minimising linear program on CLP that grows between solves, and can be stopped. Costs and
// entries must be finite and scaled to about 1: CLP aborts the process on huge ones.
class Simplex {
 public:
  using Entries = std::vector<std::pair<int, double>>;

  explicit Simplex(Stop& stop);
  ~Simplex();

  int row_count() const { return row_count_; }
  int column_count() const { return column_count_; }

  // Both return the new index. Bounds may be infinite.
  int AddColumn(double cost, double low, double high, const Entries& by_row);
  int AddRow(double low, double high, const Entries& by_column);

  void SetColumnBounds(int column, double low, double high);
  void SetRowBounds(int row, double low, double high);

  // From the last basis. The program must have an optimum. Throws Interrupted, or
  // std::runtime_error if CLP finds none. False if `most_pivots` did not suffice.
  bool Solve(int most_pivots = INT_MAX);
  int pivots() const;  // Of the last solve.

  // As of the last solve. A column that came later is at 0.
  double objective() const;
  double value(int column) const { return column < values_.size() ? values_[column] : 0; }
  double dual(int row) const { return duals_[row]; }

 private:
  // Rows or columns that CLP has yet to get.
  struct Batch {
    std::vector<double> costs;
    std::vector<double> lows;
    std::vector<double> highs;
    std::vector<Entries> entries;
  };

  void Flush();

  Stop& stop_;
  std::unique_ptr<ClpSimplex> clp_;
  int row_count_ = 0;
  int column_count_ = 0;
  bool primal_ = false;  // Whether the next solve takes the primal method.
  Batch rows_;
  Batch columns_;
  std::vector<double> values_;
  std::vector<double> duals_;
};

}  // namespace relocus
