#include "solvers/space/hierarchy.h"

#include <algorithm>

namespace relocus {
namespace {

constexpr size_t kPerCheck = 1 << 14;

// The points from which a descent leads to some of these, or `backward` to which a climb leads.
std::vector<bool> Above(const Contraction& contraction, Points points, bool backward) {
  std::vector<bool> above(contraction.size());
  for (const Point point : points) above[point] = true;
  for (const Point point : contraction.order()) {
    if (!above[point]) continue;
    for (const Contraction::Link link : contraction.links(point)) {
      if (contraction.length(link, !backward) < kNoWay) above[link.other] = true;
    }
  }
  return above;
}

}  // namespace

Hierarchy::Hierarchy(const Contraction& contraction, Points sources, Points targets, bool backward,
                     Stop& stop)
    : unit_(contraction.unit()) {
  const std::vector<bool> climbed = Above(contraction, sources, !backward);
  const std::vector<bool> swept = Above(contraction, targets, backward);
  std::vector<Point> points;
  for (Point point = 0; point < contraction.size(); ++point) {
    if (!contraction.removed(point)) points.push_back(point);
  }
  std::copy_if(contraction.order().rbegin(), contraction.order().rend(), std::back_inserter(points),
               [&](Point point) { return climbed[point] || swept[point]; });
  std::vector<Point> nodes(contraction.size());
  for (Point node = 0; node < points.size(); ++node) nodes[points[node]] = node;
  const auto node_of = [&](Point point) { return nodes[point]; };
  std::ranges::transform(sources, std::back_inserter(sources_), node_of);
  std::ranges::transform(targets, std::back_inserter(targets_), node_of);

  std::vector<Arc> upward;
  for (Point node = 0; node < points.size(); ++node) {
    if (node % kPerCheck == 0) stop.Check();
    const Point point = points[node];
    const bool removed = contraction.removed(point);
    for (const Contraction::Link link : contraction.links(point)) {
      const Length out = contraction.length(link, backward);
      const Length in = contraction.length(link, !backward);
      if (out < kNoWay && (!removed || climbed[point]))
        upward.push_back({node, nodes[link.other], out});
      if (in < kNoWay && removed && swept[point])
        downward_.push_back({nodes[link.other], node, in});
    }
  }
  upward_.emplace(points.size(), upward, unit_, stop);
}

std::vector<double> Hierarchy::From(size_t source) const {
  std::vector<Length> lengths;
  upward_->ToAll(sources_[source], lengths);
  for (const Arc& arc : downward_)
    lengths[arc.head] = std::min(lengths[arc.head], lengths[arc.tail] + arc.length);
  std::vector<double> distances(targets_.size());
  for (size_t t = 0; t < targets_.size(); ++t) distances[t] = unit_.ToDouble(lengths[targets_[t]]);
  return distances;
}

}  // namespace relocus
