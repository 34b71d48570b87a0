#include "client/io/geometry/site_choice.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <span>
#include <tuple>

namespace relocus::io {
namespace {

struct Dot {
  Position at;
  double demand = 0;
  int index = 0;
};

struct Area {
  std::span<Dot> dots;
  Position centre;    // Of its demand.
  double cost = 0;    // Of serving all from there.
  double extent = 0;  // The farthest from there.
  int axis = 0;       // Along which it spreads most.

  Area(std::span<Dot> members, const Position& origin) : dots(members), centre(origin) {
    double total = 0;
    for (const Dot& dot : dots) total += dot.demand;
    std::vector<double> spreads(centre.axis_count());
    for (int a = 0; a < spreads.size(); ++a) {
      for (const Dot& dot : dots) centre.axis(a) += dot.at.axis(a) * (dot.demand / total);
      for (const Dot& dot : dots)
        spreads[a] += dot.demand * std::abs(dot.at.axis(a) - centre.axis(a));
    }
    for (const Dot& dot : dots) {
      const double distance = Distance(dot);
      cost += dot.demand * distance;
      extent = std::max(extent, distance);
    }
    axis = std::ranges::max_element(spreads) - spreads.begin();
  }

  double Distance(const Dot& dot) const {
    double sum = 0;
    for (int a = 0; a < centre.axis_count(); ++a)
      sum += std::pow(dot.at.axis(a) - centre.axis(a), 2);
    return std::sqrt(sum);
  }
  auto Rank() const { return std::tuple(dots.size() > 1, cost, dots.data()); }
  bool operator<(const Area& other) const { return Rank() < other.Rank(); }
};

}  // namespace

std::vector<int> ChooseSites(const Surface& surface, const std::vector<Position>& positions,
                             const std::vector<double>& demands, int count, double extent,
                             const std::vector<double>& handicaps) {
  std::vector<int> chosen;
  if (positions.size() <= count) {
    chosen.resize(positions.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    return chosen;
  }
  const Position middle = Middle(positions);
  std::vector<Dot> dots(positions.size());
  for (int i = 0; i < positions.size(); ++i)
    dots[i] = {surface.Project(positions[i], middle), std::max(demands[i], 1e-100), i};
  // The order of the rows should not matter.
  std::ranges::sort(
      dots, {}, [](const Dot& dot) { return std::tie(dot.at.east, dot.at.north, dot.at.more); });
  const Position origin = surface.Origin();
  std::priority_queue<Area> areas;
  areas.emplace(dots, origin);
  while (!areas.empty()) {
    const Area area = areas.top();
    const bool enough = chosen.size() + areas.size() >= count;
    areas.pop();
    if (enough && (area.extent <= extent || area.dots.size() == 1)) {
      chosen.push_back(std::ranges::min_element(area.dots, {}, [&](const Dot& dot) {
                         return area.Distance(dot) + (handicaps.empty() ? 0 : handicaps[dot.index]);
                       })->index);
      continue;
    }
    const auto before = [&](const Dot& dot) {
      return dot.at.axis(area.axis) < area.centre.axis(area.axis);
    };
    size_t cut = std::partition(area.dots.begin(), area.dots.end(), before) - area.dots.begin();
    if (cut == 0 || cut == area.dots.size()) cut = area.dots.size() / 2;
    areas.emplace(area.dots.first(cut), origin);
    areas.emplace(area.dots.subspan(cut), origin);
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace relocus::io
