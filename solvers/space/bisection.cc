#include "solvers/space/bisection.h"

#include <algorithm>
#include <utility>

namespace relocus {

void Bisect(std::span<int> items, size_t block, size_t run, LengthsFrom lengths_from, Stop& stop) {
  std::vector<double> lengths;
  std::vector<std::pair<double, int>> order;
  for (std::vector<std::span<int>> parts = {items}; !parts.empty();) {
    const std::span<int> part = parts.back();
    parts.pop_back();
    if (part.size() <= block) continue;
    stop.Check();
    order.assign(part.size(), {});
    lengths_from(part[0], part, lengths);
    for (const double sign : {1, -1}) {
      lengths_from(part[std::ranges::max_element(lengths) - lengths.begin()], part, lengths);
      for (size_t j = 0; j < part.size(); ++j) {
        const double length = std::min(lengths[j], 1e100);
        order[j] = {order[j].first + sign * length * length, part[j]};
      }
    }
    const size_t unit = part.size() > run ? run : block;
    const size_t half = (part.size() + unit - 1) / unit / 2 * unit;
    std::nth_element(order.begin(), order.begin() + half, order.end());
    for (size_t j = 0; j < part.size(); ++j) part[j] = order[j].second;
    parts.insert(parts.end(), {part.subspan(half), part.first(half)});
  }
}

}  // namespace relocus
