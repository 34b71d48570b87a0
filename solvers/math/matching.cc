#include "solvers/math/matching.h"

#include <algorithm>
#include <limits>

#include "solvers/math/matching_kernel.h"

namespace relocus {

std::vector<int> CheapestMatching(int size, absl::FunctionRef<const float*(int row)> row_costs,
                                  Stop& stop) {
  constexpr double kEndless = std::numeric_limits<double>::infinity();
  struct Settled {
    int column = 0;
    double label = 0;
    double potential = 0;
  };
  std::vector<int> column_of(size, -1);
  std::vector<int> row_of(size, -1);
  std::vector<double> row_potential(size);
  MatchingColumns columns{std::vector<double>(size), std::vector<double>(size),
                          std::vector<double>(size), std::vector<double>(size)};
  std::vector<Settled> settled;
  size_t work = 0;
  for (int start = 0; start < size; ++start) {
    std::ranges::fill(columns.labels, kEndless);
    settled.clear();
    int column = -1;
    double reached = 0;
    for (int row = start; row >= 0; row = row_of[column]) {
      if ((work += size) > 1 << 19) {
        work = 0;
        stop.Check();
      }
      column = ScanMatchingRow(row, reached - row_potential[row], row_costs(row), columns);
      reached = columns.labels[column];
      settled.push_back({column, reached, columns.potentials[column]});
      columns.labels[column] = kEndless;
      columns.potentials[column] = -kEndless;
    }
    row_potential[start] += reached;
    for (const auto [b, label, potential] : settled) {
      if (b != column) row_potential[row_of[b]] += reached - label;
      columns.potentials[b] = potential - (reached - label);
    }
    columns.taken[column] = 1;
    while (column >= 0) {
      row_of[column] = columns.via[column];
      std::swap(column, column_of[row_of[column]]);
    }
  }
  return column_of;
}

std::vector<int> CheapestMatching(int rows, int columns,
                                  absl::FunctionRef<const float*(int row)> row_costs, Stop& stop) {
  if (rows == columns) return CheapestMatching(rows, row_costs, stop);
  std::vector<int> column_of(rows, -1);
  if (rows == 0 || columns == 0) return column_of;
  // The smaller side is filled up with stand-ins that cost nothing.
  std::vector<float> padded(std::max(rows, columns));
  const auto padded_costs = [&](int row) {
    row < rows ? std::copy_n(row_costs(row), columns, padded.begin())
               : std::fill_n(padded.begin(), columns, 0);
    return padded.data();
  };
  const std::vector<int> all = CheapestMatching(padded.size(), padded_costs, stop);
  for (int row = 0; row < rows; ++row) column_of[row] = all[row] < columns ? all[row] : -1;
  return column_of;
}

}  // namespace relocus
