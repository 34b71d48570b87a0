#include "client/io/surface.h"

#include <cmath>
#include <numbers>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/io/quantile.h"
#include "client/io/text.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {
namespace {

constexpr double kEarthRadius = 6371.0088;
constexpr double kKilometresPerDegree = 111.195;
constexpr double kRadians = std::numbers::pi / 180;

}  // namespace

double Surface::Distance(const Position& a, const Position& b) const {
  if (plane_) return std::hypot(a.north - b.north, a.east - b.east);
  const double north = std::sin((a.north - b.north) * kRadians / 2);
  const double east = std::sin((a.east - b.east) * kRadians / 2);
  const double chord =
      north * north + std::cos(a.north * kRadians) * std::cos(b.north * kRadians) * east * east;
  return 2 * kEarthRadius * std::asin(std::min(std::sqrt(chord), 1.0));
}

Position Surface::Project(const Position& position, const Position& origin) const {
  if (plane_) return {position.north - origin.north, position.east - origin.east};
  const double shrink = std::cos(origin.north * std::numbers::pi / 180);
  return {(position.north - origin.north) * kKilometresPerDegree,
          std::remainder(position.east - origin.east, 360) * shrink * kKilometresPerDegree};
}

Position Surface::Between(const Position& from, const Position& to, double share) const {
  const double north = std::lerp(from.north, to.north, share);
  if (plane_ || std::abs(to.east - from.east) <= 180)
    return {north, std::lerp(from.east, to.east, share)};
  return {north, std::remainder(from.east + share * std::remainder(to.east - from.east, 360), 360)};
}

v1::Space Surface::Space(const std::vector<Position>& positions) const {
  v1::Space space;
  if (plane_) space.mutable_vectors()->set_dimension(2);
  for (const Position& position : positions) {
    if (plane_) {
      space.mutable_vectors()->add_coordinates(position.east);
      space.mutable_vectors()->add_coordinates(position.north);
    } else {
      space.mutable_geographic()->add_latitudes(position.north);
      space.mutable_geographic()->add_longitudes(position.east);
    }
  }
  return space;
}

std::string Surface::Cells(const Position& position) const {
  return absl::StrCat(Exact(plane_ ? position.east : position.north), ",",
                      Exact(plane_ ? position.north : position.east));
}

std::string Surface::Length(double distance) const {
  // Kilometres go to the millimetre. The plane's unit is unknown.
  return plane_ ? absl::StrFormat("%.9g", distance) : Exact(std::round(distance * 1e6) / 1e6);
}

Position PositionOf(const v1::Space& space, int point) {
  if (space.has_vectors())
    return {space.vectors().coordinates(2 * point + 1), space.vectors().coordinates(2 * point)};
  return {space.geographic().latitudes(point), space.geographic().longitudes(point)};
}

Position Middle(const std::vector<Position>& positions) {
  std::vector<double> norths;
  std::vector<double> easts;
  for (const Position& position : positions) {
    norths.push_back(position.north);
    easts.push_back(position.east);
  }
  return {Quantile(std::move(norths), 0.5), Quantile(std::move(easts), 0.5)};
}

}  // namespace relocus::io
