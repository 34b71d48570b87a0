#include "client/io/geometry/surface.h"

#include <numbers>

#include "absl/strings/str_cat.h"
#include "client/io/geometry/quantile.h"
#include "proto/decode_instance.h"
#include "relocus/v1/instance.pb.h"
#include "solvers/space/make_distances.h"

namespace relocus::io {
namespace {

constexpr double kKilometresPerDegree = 111.195;
constexpr double kRadians = std::numbers::pi / 180;

}  // namespace

double Position::Length() const {
  double sum = 0;
  for (int a = 0; a < axis_count(); ++a) sum += axis(a) * axis(a);
  return std::sqrt(sum);
}

Surface Surface::Earth() {
  Surface surface = Features({"latitude", "longitude"}, {});
  surface.earth_ = true;
  return surface;
}

Surface Surface::Features(std::vector<std::string> names, Metric metric) {
  Surface surface;
  surface.names_ = std::move(names);
  surface.metric_ = metric;
  return surface;
}

Surface Surface::Of(const v1::Space& space) {
  if (space.has_geographic()) return Earth();
  const v1::Vectors& vectors = space.vectors();
  std::vector<std::string> names(vectors.dimension());
  for (size_t c = 0; c < names.size(); ++c)
    names[c] = c < 3 ? std::string(1, "xyz"[c]) : absl::StrCat("x", c + 1);
  return Features(std::move(names), {static_cast<Metric::Norm>(vectors.norm()),
                                     static_cast<Metric::Rounding>(vectors.rounding())});
}

Position Surface::Origin() const {
  return {.more = std::vector<double>(std::max<size_t>(names_.size(), 2) - 2)};
}

double Surface::Distance(const Position& a, const Position& b) const {
  if (!a.known() || !b.known()) return NAN;
  const Instance pair{wire::DecodeSpace(Space({a, b}))};
  Stop never;
  return MakeDistances(pair, never)->Between(0, 1);
}

Position Surface::Project(Position position, const Position& origin) const {
  for (int a = 0; a < position.axis_count(); ++a) position.axis(a) -= origin.axis(a);
  if (!earth_) return position;
  const double east =
      std::abs(position.east) > 180 ? std::remainder(position.east, 360) : position.east;
  return {position.north * kKilometresPerDegree,
          east * std::cos(origin.north * kRadians) * kKilometresPerDegree};
}

Position Surface::Between(Position from, const Position& to, double share) const {
  if (earth_ && std::abs(to.east - from.east) > 180) {
    return {std::lerp(from.north, to.north, share),
            std::remainder(from.east + share * std::remainder(to.east - from.east, 360), 360)};
  }
  for (int a = 0; a < from.axis_count(); ++a)
    from.axis(a) = std::lerp(from.axis(a), to.axis(a), share);
  return from;
}

v1::Space Surface::Space(const std::vector<Position>& positions) const {
  v1::Space space;
  if (earth_) {
    for (const Position& position : positions) {
      space.mutable_geographic()->add_latitudes(position.north);
      space.mutable_geographic()->add_longitudes(position.east);
    }
    return space;
  }
  v1::Vectors& vectors = *space.mutable_vectors();
  vectors.set_dimension(names_.size());
  vectors.set_norm(static_cast<v1::Norm>(metric_.norm));
  vectors.set_rounding(static_cast<v1::Rounding>(metric_.rounding));
  for (const Position& position : positions) {
    for (int c = 0; c < names_.size(); ++c) vectors.add_coordinates(position.axis(AxisOf(c)));
  }
  return space;
}

Position Surface::PositionOf(const v1::Space& space, int point) const {
  if (earth_) return {space.geographic().latitudes(point), space.geographic().longitudes(point)};
  Position position = Origin();
  for (int c = 0; c < names_.size(); ++c)
    position.axis(AxisOf(c)) = space.vectors().coordinates(names_.size() * point + c);
  return position;
}

void Surface::AddColumns(Sheet& sheet, const std::string& prefix) const {
  for (const std::string& name : names_) sheet.Columns({{prefix + name, Sheet::kCoordinate}});
}

void Surface::AddCells(const Position& position, Sheet& sheet) const {
  for (int c = 0; c < names_.size(); ++c)
    position.known() ? sheet.Number(position.axis(AxisOf(c))) : sheet.Blank();
}

Position Middle(const std::vector<Position>& positions) {
  const auto first = std::ranges::find_if(positions, &Position::known);
  if (first == positions.end()) return {};
  Position middle = *first;
  for (int a = 0; a < middle.axis_count(); ++a) {
    std::vector<double> values;
    values.reserve(positions.size());
    for (const Position& position : positions) {
      if (position.known()) values.push_back(position.axis(a));
    }
    middle.axis(a) = Quantile(std::move(values), 0.5);
  }
  return middle;
}

}  // namespace relocus::io
