#include "client/io/roads/street_index.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes one itself.
#include <algorithm>
#include <array>
#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <numbers>

#include "solvers/space/coordinate_kernel.h"

namespace relocus::io {
namespace {

namespace geometry = boost::geometry;

constexpr double kRadians = std::numbers::pi / 180;
constexpr double kAtTheEnd = 0.001;  // Kilometres.

// Kilometres from the centre of the earth, where neither the poles nor the date line matter.
using Vector = std::array<double, 3>;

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

double Arc(const Vector& a, const Vector& b) {
  const Vector chord = Minus(a, b);
  return 2 * kEarthRadiusKm *
         std::asin(std::min(std::sqrt(Dot(chord, chord)) / (2 * kEarthRadiusKm), 1.0));
}

using Corner = geometry::model::point<float, 3, geometry::cs::cartesian>;
using Piece = std::pair<geometry::model::segment<Corner>, uint32_t>;

}  // namespace

struct StreetIndex::Tree {
  // Near the origin, floats tell centimetres apart.
  Corner CornerOf(Spot spot) const {
    const Vector v = Minus(VectorOf(spot), origin);
    return {static_cast<float>(v[0]), static_cast<float>(v[1]), static_cast<float>(v[2])};
  }

  explicit Tree(const Streets& streets)
      : origin(VectorOf(streets.spots[streets.segments[0].from])) {
    std::vector<Corner> corners(streets.spots.size());
    std::ranges::transform(streets.spots, corners.begin(), [&](Spot at) { return CornerOf(at); });
    const bool any = std::ranges::any_of(streets.segments, &Segment::joinable);
    std::vector<Piece> all;
    all.reserve(streets.segments.size());
    for (uint32_t s = 0; s < streets.segments.size(); ++s) {
      const Segment& segment = streets.segments[s];
      if (segment.joinable || !any)
        all.push_back({{corners[segment.from], corners[segment.to]}, s});
    }
    pieces = {all.begin(), all.end()};
  }

  Vector origin;
  geometry::index::rtree<Piece, geometry::index::linear<16>> pieces;
};

StreetIndex::StreetIndex(const Streets& streets)
    : streets_(streets), tree_(std::make_unique<Tree>(streets)) {}

StreetIndex::~StreetIndex() = default;

Joint StreetIndex::Nearest(Spot spot) const {
  Piece nearest;
  tree_->pieces.query(geometry::index::nearest(tree_->CornerOf(spot), 1), &nearest);
  const Segment& segment = streets_.segments[nearest.second];
  const Vector at = VectorOf(spot);
  const Vector from = VectorOf(streets_.spots[segment.from]);
  const Vector along = Minus(VectorOf(streets_.spots[segment.to]), from);
  const double length = std::sqrt(Dot(along, along));
  const double way = length > 0 ? Dot(Minus(at, from), along) / length : 0;
  Joint joint{nearest.second};
  if (std::min(way, length - way) < kAtTheEnd) {
    joint.share = 2 * way > length ? 1 : 0;
    joint.foot = streets_.spots[joint.share == 1 ? segment.to : segment.from];
  } else {
    joint.share = way / length;
    joint.foot = SpotOf({from[0] + joint.share * along[0], from[1] + joint.share * along[1],
                         from[2] + joint.share * along[2]});
  }
  joint.snap = Arc(at, VectorOf(joint.foot));
  return joint;
}

}  // namespace relocus::io
