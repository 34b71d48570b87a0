#include "client/io/roads/street_index.h"

#include <algorithm>
#include <bit>

#include "client/io/roads/lengths.h"

namespace relocus::io {
namespace {

using Vector = std::array<double, 3>;

constexpr double kAtTheEnd = 0.001;  // Kilometres.
constexpr size_t kLeaf = 16;

Vector VectorOf(Spot spot) {
  const double ring = kEarthRadiusKm * std::cos(spot.north * kRadians);
  return {ring * std::cos(spot.east * kRadians), ring * std::sin(spot.east * kRadians),
          kEarthRadiusKm * std::sin(spot.north * kRadians)};
}

Spot SpotOf(const Vector& v) {
  return {std::atan2(v[2], std::hypot(v[0], v[1])) / kRadians, std::atan2(v[1], v[0]) / kRadians};
}

Vector Minus(const Vector& a, const Vector& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
double Dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
double Squared(const Vector& a, const Vector& b) { return Dot(Minus(a, b), Minus(a, b)); }

Vector Between(const Vector& from, const Vector& to, double share) {
  const Vector along = Minus(to, from);
  return {from[0] + share * along[0], from[1] + share * along[1], from[2] + share * along[2]};
}

// Of the way from one to the other, at which it is nearest.
double ShareNearest(const Vector& from, const Vector& to, const Vector& at) {
  const double squared = Squared(from, to);
  return squared > 0 ? std::clamp(Dot(Minus(at, from), Minus(to, from)) / squared, 0.0, 1.0) : 0;
}

}  // namespace

StreetIndex::StreetIndex(const Streets& streets) : streets_(streets), nodes_(streets.spots.size()) {
  std::ranges::transform(streets.spots, nodes_.begin(), VectorOf);
  const bool any = std::ranges::any_of(streets.segments, &Segment::joinable);
  for (uint32_t s = 0; s < streets.segments.size(); ++s) {
    if (streets.segments[s].joinable || !any) segments_.push_back(s);
  }
  boxes_.resize(2 * std::bit_ceil((segments_.size() + kLeaf - 1) / kLeaf));
  Build(1, segments_);
}

void StreetIndex::Build(size_t box, std::span<uint32_t> segments) {
  const auto start = [&](uint32_t s) -> const Vector& { return nodes_[streets_.segments[s].from]; };
  auto& [low, high] = boxes_[box];
  low = high = start(segments[0]);
  for (const uint32_t s : segments) {
    const Vector& end = nodes_[streets_.segments[s].to];
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min({low[axis], start(s)[axis], end[axis]});
      high[axis] = std::max({high[axis], start(s)[axis], end[axis]});
    }
  }
  if (segments.size() <= kLeaf) return;
  const Vector widths = Minus(high, low);
  const int widest = std::ranges::max_element(widths) - widths.begin();
  const size_t half = segments.size() / 2;
  std::ranges::nth_element(segments, segments.begin() + half, {},
                           [&](uint32_t s) { return start(s)[widest]; });
  Build(2 * box, segments.first(half));
  Build(2 * box + 1, segments.subspan(half));
}

void StreetIndex::Search(size_t box, std::span<const uint32_t> segments, const Vector& at,
                         Best& best) const {
  if (segments.size() <= kLeaf) {
    for (const uint32_t s : segments) {
      const Vector& from = nodes_[streets_.segments[s].from];
      const Vector& to = nodes_[streets_.segments[s].to];
      const double squared = Squared(at, Between(from, to, ShareNearest(from, to, at)));
      if (squared < best.squared) best = {s, squared};
    }
    return;
  }
  std::array<double, 2> apart{};
  for (const int side : {0, 1}) {
    const auto& [low, high] = boxes_[2 * box + side];
    Vector nearest;
    for (int axis = 0; axis < 3; ++axis)
      nearest[axis] = std::clamp(at[axis], low[axis], high[axis]);
    apart[side] = Squared(at, nearest);
  }
  const size_t half = segments.size() / 2;
  const int nearer = apart[1] < apart[0] ? 1 : 0;
  for (const int side : {nearer, 1 - nearer}) {
    if (apart[side] < best.squared)
      Search(2 * box + side, side == 0 ? segments.first(half) : segments.subspan(half), at, best);
  }
}

Joint StreetIndex::Nearest(Spot spot) const {
  const Vector at = VectorOf(spot);
  Best best;
  Search(1, segments_, at, best);
  const Segment& segment = streets_.segments[best.segment];
  const Vector& from = nodes_[segment.from];
  const Vector& to = nodes_[segment.to];
  Joint joint{best.segment, ShareNearest(from, to, at)};
  if (std::min(joint.share, 1 - joint.share) * std::sqrt(Squared(from, to)) < kAtTheEnd) {
    joint.share = std::round(joint.share);
    joint.foot = streets_.spots[joint.share == 1 ? segment.to : segment.from];
  } else {
    joint.foot = SpotOf(Between(from, to, joint.share));
  }
  joint.snap = Kilometres(spot, joint.foot);
  return joint;
}

}  // namespace relocus::io
