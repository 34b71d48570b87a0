// The inner loop of the Hungarian method, vectorised for the processor at hand.
#pragma once

#include <vector>

namespace relocus {

// All are doubles, so that they share their lanes.
struct MatchingColumns {
  std::vector<double> potentials;  // Minus infinity keeps a column out of the search.
  std::vector<double> labels;
  std::vector<double> via;    // The row that gave the label.
  std::vector<double> taken;  // 1 if it has a row, or else 0.
};

// Lowers the labels to base + cost - potential. Returns a column with the least label, and a free
// one if it can, since that ends the search.
int ScanMatchingRow(int row, double base, const float* costs, MatchingColumns& columns);

}  // namespace relocus
