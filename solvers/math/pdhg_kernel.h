// The inner loops of Pdhg, vectorised for the processor at hand.
#pragma once

#include <cstdint>
#include <vector>

namespace relocus {

// The rows or the columns of a program, as sliced ELLPACK: lines of about one length go sixteen at
// a time, and their entries are interleaved. All lists are by position, and padded to whole slices.
struct PdhgSide {
  static constexpr int kSlice = 16;

  std::vector<int> starts;      // By slice: its first entry.
  std::vector<int32_t> others;  // By entry: a position on the other side.
  std::vector<float> entries;
  std::vector<float> costs;
  std::vector<float> lows;
  std::vector<float> highs;
  std::vector<float> steps;
  std::vector<float> values;
  std::vector<float> anchor;
  std::vector<float> now;  // The iterate, of which `values` is the image under a plain step.
};

// One reflected Halpern iteration. `spare` has room for the columns.
void StepPdhg(float anchoring, PdhgSide& columns, PdhgSide& rows, float* spare);

}  // namespace relocus
