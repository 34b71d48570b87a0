#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/math/pdhg_kernel.h"

namespace relocus {

// A minimising linear program, approached by the primal-dual hybrid gradient method (PDHG):
// restarted, reflected Halpern iterations with a diagonal scaling. A step costs two passes over the
// entries, so it suits programs too large to pivot in, whose user needs three digits and checks
// what the duals prove.
class Pdhg {
 public:
  using Entries = std::vector<std::pair<int, double>>;

  // A column's cost and bounds, or a row's bounds, with its value or dual.
  struct Line {
    float cost = 0;
    float low = 0;
    float high = 0;
    float value = 0;
  };

  int AddColumn(double cost, double low, double high, const Entries& by_row);
  int AddRow(double low, double high, const Entries& by_column);

  // Lines may be changed between runs.
  std::vector<Line>& columns() { return columns_; }
  std::vector<Line>& rows() { return rows_; }
  const std::vector<Line>& columns() const { return columns_; }
  const std::vector<Line>& rows() const { return rows_; }
  int64_t entry_count() const { return entries_.size(); }
  // How dual steps compare with primal ones. It adapts, and suits similar programs too.
  double& primal_weight() { return primal_weight_; }

  // Runs from the present values and duals.
  void Run(int steps, Stop& stop);

 private:
  struct Entry {
    int row;
    int column;
    float value;
  };
  // The rows or the columns, as the kernel takes them.
  struct Packed : PdhgSide {
    void Order(const std::vector<Entry>& all, size_t count, int Entry::*own);
    void Fill(const std::vector<Entry>& all, int Entry::*own, int Entry::*other,
              const Packed& across);
    void Load(const std::vector<Line>& lines, double scale);
    // Returns how far the values have gone.
    double Store(std::vector<Line>& lines) const;

    std::vector<int> positions;  // By line.
    std::vector<float> sums;     // By position: of the line's sizes.
  };

  std::vector<Line> columns_;
  std::vector<Line> rows_;
  std::vector<Entry> entries_;
  Packed by_column_;
  Packed by_row_;
  double primal_weight_ = 1;
};

}  // namespace relocus
