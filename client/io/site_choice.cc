#include "client/io/site_choice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <span>
#include <tuple>

namespace relocus::io {
namespace {

struct Dot {
  double east = 0;
  double north = 0;
  double demand = 0;
  int index = 0;
};

struct Area {
  std::span<Dot> dots;
  double east = 0;  // The centre of its demand.
  double north = 0;
  double cost = 0;    // Of serving all from there.
  bool wide = false;  // Whether it spreads more east-west than north-south.

  explicit Area(std::span<Dot> members) : dots(members) {
    double total = 0;
    for (const Dot& dot : dots) total += dot.demand;
    for (const Dot& dot : dots) {
      east += dot.east * (dot.demand / total);
      north += dot.north * (dot.demand / total);
    }
    double lean = 0;
    for (const Dot& dot : dots) {
      cost += dot.demand * Distance(dot);
      lean += dot.demand * (std::abs(dot.east - east) - std::abs(dot.north - north));
    }
    wide = lean > 0;
  }

  double Distance(const Dot& dot) const { return std::hypot(dot.east - east, dot.north - north); }
  auto Rank() const { return std::tuple(dots.size() > 1, cost, dots.data()); }
  bool operator<(const Area& other) const { return Rank() < other.Rank(); }
};

}  // namespace

std::vector<int> ChooseSites(Surface surface, const std::vector<Position>& positions,
                             const std::vector<double>& demands, int count) {
  std::vector<int> chosen;
  if (positions.size() <= count) {
    chosen.resize(positions.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    return chosen;
  }
  const Position middle = Middle(positions);
  std::vector<Dot> dots;
  for (int i = 0; i < positions.size(); ++i) {
    const auto [north, east] = surface.Project(positions[i], middle);
    dots.push_back({east, north, std::max(demands[i], 1e-100), i});
  }
  // The order of the rows should not matter.
  std::ranges::sort(dots, {}, [](const Dot& dot) { return std::pair(dot.east, dot.north); });
  std::priority_queue<Area> areas;
  areas.emplace(dots);
  while (areas.size() < count) {
    const Area area = areas.top();
    areas.pop();
    const auto before = [&](const Dot& dot) {
      return area.wide ? dot.east < area.east : dot.north < area.north;
    };
    size_t cut =
        std::stable_partition(area.dots.begin(), area.dots.end(), before) - area.dots.begin();
    if (cut == 0 || cut == area.dots.size()) cut = area.dots.size() / 2;
    areas.emplace(area.dots.first(cut));
    areas.emplace(area.dots.subspan(cut));
  }
  for (; !areas.empty(); areas.pop()) {
    const Area& area = areas.top();
    chosen.push_back(
        std::ranges::min(area.dots, {}, [&](const Dot& dot) { return area.Distance(dot); }).index);
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace relocus::io
