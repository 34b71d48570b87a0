#pragma once

#include <optional>

#include "solvers/math/pdhg.h"
#include "solvers/math/simplex.h"

namespace relocus {

// A minimising linear program that is improved in small portions of work. CLP solves it while it is
// small, or if it must be `exact`, and PDHG approaches it from then on. It must have an optimum,
// and costs and entries of about 1.
class LinearProgram {
 public:
  using Entries = Simplex::Entries;

  LinearProgram(bool exact, Stop& stop)
      : stop_(stop), exact_(exact), simplex_(std::in_place, stop) {}

  int AddColumn(double cost, double low, double high, const Entries& by_row);
  int AddRow(double low, double high, const Entries& by_column);
  void SetColumnBounds(int column, double low, double high);
  void SetRowBounds(int row, double low, double high);
  // Starts from the state of a program whose first rows and columns mean the same.
  void Resume(LinearProgram& earlier, int rows, int columns);

  // The values and duals of PDHG, to go back to. Lines that came later go back to 0.
  struct State {
    std::vector<float> values;
    std::vector<float> duals;
  };
  State Save() const;
  void Restore(const State& state);

  int row_count() const { return pdhg_.rows().size(); }
  int column_count() const { return pdhg_.columns().size(); }
  bool pivoting() const { return simplex_.has_value(); }

  // True if it reached the optimum, which PDHG never claims.
  bool Improve(int steps);
  // A measure of what the last call took, in about nanoseconds, that does not depend on the clock.
  int64_t work() const { return work_; }

  double objective() const;
  double value(int column) const {
    return simplex_ ? simplex_->value(column) : pdhg_.columns()[column].value;
  }
  double dual(int row) const { return simplex_ ? simplex_->dual(row) : pdhg_.rows()[row].value; }

 private:
  void LeaveSimplexIfLarge();

  Stop& stop_;
  const bool exact_;
  std::optional<Simplex> simplex_;
  Pdhg pdhg_;
  int64_t work_ = 0;
};

}  // namespace relocus
