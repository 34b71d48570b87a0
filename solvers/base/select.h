#pragma once

#include <span>
#include <vector>

namespace relocus {

// The entries of a list at these positions.
template <typename List>
auto Select(const List& list, std::span<const int> positions) {
  std::vector<typename List::value_type> chosen;
  chosen.reserve(positions.size());
  for (const int position : positions) chosen.push_back(list[position]);
  return chosen;
}

}  // namespace relocus
