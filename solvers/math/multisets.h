#pragma once

#include <algorithm>
#include <vector>

namespace relocus {

// Steps from all zeros through the lists of numbers below `count` that never fall. False after the
// last.
inline bool NextMultiset(std::vector<int>& list, int count) {
  const auto full = std::ranges::lower_bound(list, count - 1);
  if (full == list.begin()) return false;
  std::fill(full - 1, list.end(), full[-1] + 1);
  return true;
}

}  // namespace relocus
