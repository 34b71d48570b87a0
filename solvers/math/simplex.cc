#include "solvers/math/simplex.h"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <algorithm>
#include <stdexcept>

namespace relocus {
namespace {

// CLP's own time limit counts the processor time of the whole process.
class StopWatcher final : public ClpEventHandler {
 public:
  explicit StopWatcher(Stop& stop) : stop_(&stop) {}

  ClpEventHandler* clone() const override { return new StopWatcher(*this); }

  int event(Event which) override {
    constexpr int kGoOn = -1;
    constexpr int kHalt = 0;
    return which == endOfIteration && stop_->Due() ? kHalt : kGoOn;
  }

 private:
  Stop* stop_;
};

struct Packed {
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> indices;
  std::vector<double> values;

  explicit Packed(const std::vector<Simplex::Entries>& lists) {
    for (const Simplex::Entries& list : lists) {
      for (const auto& [index, value] : list) {
        indices.push_back(index);
        values.push_back(value);
      }
      starts.push_back(indices.size());
    }
  }
};

double Finite(double bound) { return std::clamp(bound, -COIN_DBL_MAX, COIN_DBL_MAX); }

}  // namespace

Simplex::Simplex(Stop& stop) : stop_(stop), clp_(std::make_unique<ClpSimplex>()) {
  clp_->setLogLevel(0);
  clp_->setPerturbation(50);  // Always on: these programs are very degenerate.
  const StopWatcher watcher(stop);
  clp_->passInEventHandler(&watcher);
}

Simplex::~Simplex() = default;

int Simplex::AddColumn(double cost, double low, double high, const Entries& by_row) {
  columns_.costs.push_back(cost);
  columns_.lows.push_back(Finite(low));
  columns_.highs.push_back(Finite(high));
  Entries& own = columns_.entries.emplace_back();
  // Columns go to CLP first, so an entry in a row that is new too travels with the row.
  for (const auto& [row, value] : by_row) {
    const int pending = row - clp_->numberRows();
    pending < 0 ? own.emplace_back(row, value)
                : rows_.entries[pending].emplace_back(column_count_, value);
  }
  return column_count_++;
}

int Simplex::AddRow(double low, double high, const Entries& by_column) {
  rows_.lows.push_back(Finite(low));
  rows_.highs.push_back(Finite(high));
  rows_.entries.push_back(by_column);
  return row_count_++;
}

double Simplex::objective() const { return clp_->objectiveValue(); }

void Simplex::Flush() {
  if (!columns_.entries.empty()) {
    const Packed packed(columns_.entries);
    clp_->addColumns(columns_.entries.size(), columns_.lows.data(), columns_.highs.data(),
                     columns_.costs.data(), packed.starts.data(), packed.indices.data(),
                     packed.values.data());
  }
  if (!rows_.entries.empty()) {
    const Packed packed(rows_.entries);
    clp_->addRows(rows_.entries.size(), rows_.lows.data(), rows_.highs.data(), packed.starts.data(),
                  packed.indices.data(), packed.values.data());
  }
  columns_ = {};
  rows_ = {};
}

void Simplex::SetColumnBounds(int column, double low, double high) {
  if (const int pending = column - clp_->numberColumns(); pending >= 0) {
    columns_.lows[pending] = Finite(low);
    columns_.highs[pending] = Finite(high);
  } else {
    clp_->setColumnBounds(column, Finite(low), Finite(high));
  }
}

void Simplex::SetRowBounds(int row, double low, double high) {
  if (const int pending = row - clp_->numberRows(); pending >= 0) {
    rows_.lows[pending] = Finite(low);
    rows_.highs[pending] = Finite(high);
  } else {
    clp_->setRowBounds(row, Finite(low), Finite(high));
  }
}

int Simplex::pivots() const { return clp_->numberIterations(); }

bool Simplex::Solve(int most_pivots) {
  // New columns keep a basis primal feasible. New rows keep it dual feasible, with columns of
  // their own too, and so do new bounds.
  primal_ =
      primal_ || (!values_.empty() && !std::ranges::all_of(columns_.entries, &Entries::empty));
  Flush();
  clp_->setMaximumIterations(most_pivots);
  // Not initialSolve, which swaps signal handlers and prints.
  primal_ ? clp_->primal() : clp_->dual();
  stop_.Check();
  const bool finished = !clp_->isIterationLimitReached();
  primal_ = primal_ && !finished;
  if (finished && !clp_->isProvenOptimal()) {
    clp_->scaling(0);
    clp_->allSlackBasis(/*resetSolution=*/true);
    clp_->setMaximumIterations(INT_MAX);
    clp_->primal();
    stop_.Check();
    if (!clp_->isProvenOptimal()) throw std::runtime_error("CLP found no optimum");
  }
  values_.assign(clp_->primalColumnSolution(), clp_->primalColumnSolution() + column_count_);
  duals_.assign(clp_->dualRowSolution(), clp_->dualRowSolution() + row_count_);
  return finished;
}

}  // namespace relocus
