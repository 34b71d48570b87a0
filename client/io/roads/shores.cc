#include "client/io/roads/shores.h"

#include <algorithm>
#include <utility>

namespace relocus::io {
namespace {

// An extract may stop a way at its last node within, so many kilometres short of its edge.
constexpr double kNearEdge = 0.3;
constexpr double kMostWet = 0.03;  // Of the dry points: bridges, piers and tunnels.

struct OnEdge {
  Vertex at;
  int side = 0;  // It runs from this corner of Rectangle::Ring to the next.
  double away = 0;
};

OnEdge NearestEdge(Vertex from, const Rectangle& box) {
  OnEdge best = {.away = HUGE_VAL};
  for (int side = 0; side < 4; ++side) {
    const int a = 1 - side % 2;
    Vertex at = from;
    at[a] = (side == 1 || side == 2 ? box.high : box.low)[a];
    if (const double away = std::abs(at[a] - from[a]); away < best.away) best = {at, side, away};
  }
  return best;
}

// Along the edge. Which way round does not matter, since the other only swaps inside and outside.
bool Close(Polyline& shore, const Rectangle& box) {
  const OnEdge last = NearestEdge(shore.back(), box);
  const OnEdge first = NearestEdge(shore.front(), box);
  if (std::max(last.away, first.away) > std::min(kNearEdge, box.size() / 10)) return false;
  const Polyline corners = box.Ring();
  shore.push_back(last.at);
  for (int side = last.side; side != first.side; side = (side + 1) % 4)
    shore.push_back(corners[side + 1]);
  shore.insert(shore.end(), {first.at, shore.front()});
  return true;
}

}  // namespace

std::optional<std::vector<Polyline>> WaterWithin(const std::vector<Polyline>& shores,
                                                 const Rectangle& extract, const Polyline& dry) {
  std::vector<Polyline> rings;
  for (const Polyline& shore : shores) {
    for (Polyline& part : ClippedLine(shore, extract)) {
      if (!IsRing(part) && !Close(part, extract)) return std::nullopt;
      rings.push_back(std::move(part));
    }
  }
  double inside = 0;
  double all = 0;
  for (const Vertex& at : dry) {
    if (!extract.Holds(at)) continue;
    const std::vector<double> xs = Crossings(rings, at[1]);
    inside += (std::ranges::lower_bound(xs, at[0]) - xs.begin()) % 2;
    ++all;
  }
  if (all == 0 || std::min(inside, all - inside) > kMostWet * all) return std::nullopt;
  if (2 * inside > all) rings.push_back(extract.Ring());
  return rings;
}

}  // namespace relocus::io
