#include "solvers/math/matching.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace relocus {

std::vector<int> CheapestMatching(int size, absl::FunctionRef<const float*(int row)> row_costs,
                                  Stop& stop) {
  std::vector<int> column_of(size, -1);
  std::vector<int> row_of(size, -1);
  std::vector<double> row_potential(size);
  std::vector<double> column_potential(size);
  std::vector<double> label(size);
  std::vector<int> via(size);
  std::vector<int> columns(size);  // Those from `open` on are settled.
  size_t work = 0;
  for (int start = 0; start < size; ++start) {
    std::ranges::fill(label, std::numeric_limits<double>::infinity());
    std::iota(columns.begin(), columns.end(), 0);
    int open = size;
    int column = -1;
    double reached = 0;
    for (int row = start; row >= 0; row = row_of[column]) {
      if ((work += size) > 1 << 18) {
        work = 0;
        stop.Check();
      }
      const float* costs = row_costs(row);
      int best = 0;
      for (int i = 0; i < open; ++i) {
        const int b = columns[i];
        const double length = reached + costs[b] - row_potential[row] - column_potential[b];
        if (length < label[b]) {
          label[b] = length;
          via[b] = row;
        }
        // A free column ends the search, so it wins ties.
        const double least = label[columns[best]];
        if (label[b] < least || (label[b] == least && row_of[b] < 0)) best = i;
      }
      column = columns[best];
      reached = label[column];
      std::swap(columns[best], columns[--open]);
    }
    row_potential[start] += reached;
    for (int i = open + 1; i < size; ++i) {
      const int b = columns[i];
      row_potential[row_of[b]] += reached - label[b];
      column_potential[b] -= reached - label[b];
    }
    while (column >= 0) {
      row_of[column] = via[column];
      std::swap(column, column_of[via[column]]);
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
