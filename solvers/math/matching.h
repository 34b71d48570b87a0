#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/base/stop.h"

namespace relocus {

// A cheapest perfect matching of `size` rows to `size` columns, as the column of each row, by
// shortest augmenting paths (the Hungarian method). `row_costs` gives a row's finite, non-negative
// costs, valid until its next call. Takes linear memory, and is quick when most rows have a
// cheapest column of their own.
//
// Boost.Graph's weighted matching gives wrong answers, and its flows cannot be interrupted.
std::vector<int> CheapestMatching(int size, absl::FunctionRef<const float*(int row)> row_costs,
                                  Stop& stop);

// The same for any numbers of rows and columns, where all of the smaller side are matched. A row
// that is left over has the column -1.
std::vector<int> CheapestMatching(int rows, int columns,
                                  absl::FunctionRef<const float*(int row)> row_costs, Stop& stop);

}  // namespace relocus
