#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>

namespace relocus {

// Where a continuous knapsack is full.
struct CriticalItems {
  size_t begin = 0;  // The items before this fit whole,
  size_t end = 0;    // and those up to this, which all have one yield, in part.
  double part = 0;
  std::optional<double> yield;  // That of the best item that does not fit whole, if there is one.
};

// Puts the items of the highest `yield` first until their `load` fills `room`, by a search for the
// weighted median. Takes linear time on average.
template <typename Item>
CriticalItems FillKnapsack(std::span<Item> items, double room) {
  CriticalItems critical;
  auto low = items.begin();
  auto high = items.end();
  while (low != high) {
    const double pivot = low[(high - low) / 2].yield;
    double above = 0;
    auto middle = low;
    for (auto item = low; item != high; ++item) {
      const Item own = *item;
      *item = *middle;
      *middle = own;
      above += own.yield > pivot ? own.load : 0;
      middle += own.yield > pivot ? 1 : 0;
    }
    if (above > room) {
      high = middle;
      critical.yield = pivot;
      continue;
    }
    const auto end =
        std::partition(middle, high, [&](const Item& item) { return item.yield == pivot; });
    const double equal = std::accumulate(
        middle, end, 0.0, [](double sum, const Item& item) { return sum + item.load; });
    if (above + equal > room) {
      critical.part = (room - above) / equal;
      critical.yield = pivot;
      low = middle;
      high = end;
      break;
    }
    room -= above + equal;
    low = end;
  }
  critical.begin = low - items.begin();
  critical.end = high - items.begin();
  return critical;
}

}  // namespace relocus
