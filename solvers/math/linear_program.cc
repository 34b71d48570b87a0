#include "solvers/math/linear_program.h"

namespace relocus {
namespace {

constexpr int kMostPivotingRows = 400;
constexpr int kMostPivotingEntries = 100000;

}  // namespace

void LinearProgram::LeaveSimplexIfLarge() {
  if (!exact_ && (row_count() > kMostPivotingRows || pdhg_.entry_count() > kMostPivotingEntries))
    simplex_.reset();
}

int LinearProgram::AddColumn(double cost, double low, double high, const Entries& by_row) {
  LeaveSimplexIfLarge();
  if (simplex_) simplex_->AddColumn(cost, low, high, by_row);
  return pdhg_.AddColumn(cost, low, high, by_row);
}

int LinearProgram::AddRow(double low, double high, const Entries& by_column) {
  LeaveSimplexIfLarge();
  if (simplex_) simplex_->AddRow(low, high, by_column);
  return pdhg_.AddRow(low, high, by_column);
}

void LinearProgram::SetColumnBounds(int column, double low, double high) {
  if (simplex_) simplex_->SetColumnBounds(column, low, high);
  pdhg_.columns()[column].low = low;
  pdhg_.columns()[column].high = high;
}

void LinearProgram::SetRowBounds(int row, double low, double high) {
  if (simplex_) simplex_->SetRowBounds(row, low, high);
  pdhg_.rows()[row].low = low;
  pdhg_.rows()[row].high = high;
}

void LinearProgram::Resume(LinearProgram& earlier, int rows, int columns) {
  for (int i = 0; i < rows; ++i) pdhg_.rows()[i].value = earlier.pdhg_.rows()[i].value;
  for (int j = 0; j < columns; ++j) pdhg_.columns()[j].value = earlier.pdhg_.columns()[j].value;
  pdhg_.primal_weight() = earlier.pdhg_.primal_weight();
}

LinearProgram::State LinearProgram::Save() const {
  State state;
  for (const Pdhg::Line& column : pdhg_.columns()) state.values.push_back(column.value);
  for (const Pdhg::Line& row : pdhg_.rows()) state.duals.push_back(row.value);
  return state;
}

void LinearProgram::Restore(const State& state) {
  for (size_t j = 0; j < column_count(); ++j)
    pdhg_.columns()[j].value = j < state.values.size() ? state.values[j] : 0;
  for (size_t i = 0; i < row_count(); ++i)
    pdhg_.rows()[i].value = i < state.duals.size() ? state.duals[i] : 0;
}

bool LinearProgram::Improve(int steps) {
  const int64_t size = pdhg_.entry_count() + 3 * (row_count() + column_count());
  if (!simplex_) {
    pdhg_.Run(steps, stop_);
    work_ = (steps + 30) * size / 3;
    return false;
  }
  const bool solved = simplex_->Solve(exact_ ? INT_MAX : 5000);
  work_ = 50'000 + size * (30 + simplex_->pivots());
  for (int i = 0; i < row_count(); ++i) pdhg_.rows()[i].value = simplex_->dual(i);
  for (int j = 0; j < column_count(); ++j) pdhg_.columns()[j].value = simplex_->value(j);
  return solved;
}

double LinearProgram::objective() const {
  double total = 0;
  for (int j = 0; j < column_count(); ++j) total += pdhg_.columns()[j].cost * value(j);
  return total;
}

}  // namespace relocus
