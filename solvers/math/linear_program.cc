#include "solvers/math/linear_program.h"

namespace relocus {
namespace {

constexpr int kMostPivotingRows = 400;
constexpr int kMostPivotingEntries = 100000;

}  // namespace

void Program::LeaveSimplexIfLarge() {
  if (!exact_ && (row_count() > kMostPivotingRows || lines_.entry_count() > kMostPivotingEntries))
    simplex_.reset();
}

int Program::AddColumn(double cost, double low, double high, const Entries& by_row) {
  LeaveSimplexIfLarge();
  if (simplex_) simplex_->AddColumn(cost, low, high, by_row);
  return lines_.AddColumn(cost, low, high, by_row);
}

int Program::AddRow(double low, double high, const Entries& by_column) {
  LeaveSimplexIfLarge();
  if (simplex_) simplex_->AddRow(low, high, by_column);
  return lines_.AddRow(low, high, by_column);
}

void Program::SetColumnBounds(int column, double low, double high) {
  if (simplex_) simplex_->SetColumnBounds(column, low, high);
  lines_.columns()[column].low = low;
  lines_.columns()[column].high = high;
}

void Program::SetRowBounds(int row, double low, double high) {
  if (simplex_) simplex_->SetRowBounds(row, low, high);
  lines_.rows()[row].low = low;
  lines_.rows()[row].high = high;
}

void Program::Resume(Program& earlier, int rows, int columns) {
  for (int i = 0; i < rows; ++i) lines_.rows()[i].value = earlier.lines_.rows()[i].value;
  for (int j = 0; j < columns; ++j) lines_.columns()[j].value = earlier.lines_.columns()[j].value;
  lines_.weight() = earlier.lines_.weight();
}

bool Program::Improve(int steps) {
  const int64_t size = lines_.entry_count() + 3 * (row_count() + column_count());
  if (!simplex_) {
    lines_.Run(steps, stop_);
    work_ = (steps + 10) * size;
    return false;
  }
  const bool solved = simplex_->Solve(exact_ ? INT_MAX : 5000);
  work_ = 50'000 + size * (30 + simplex_->pivots());
  for (int i = 0; i < row_count(); ++i) lines_.rows()[i].value = simplex_->dual(i);
  for (int j = 0; j < column_count(); ++j) lines_.columns()[j].value = simplex_->value(j);
  return solved;
}

double Program::objective() const {
  double total = 0;
  for (int j = 0; j < column_count(); ++j) total += lines_.columns()[j].cost * value(j);
  return total;
}

}  // namespace relocus
