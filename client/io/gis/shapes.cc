#include "client/io/gis/shapes.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/io/gis/gdal.h"

namespace relocus::io {
namespace {

bool IsHexWkb(absl::string_view text) {
  // The byte order, and a type from point to multipolygon in the low byte.
  return text.size() >= 42 && text.size() % 2 == 0 && absl::StartsWith(text, "010") &&
         text[3] >= '1' && text[3] <= '6' && text.substr(4, 4) == "0000" &&
         std::ranges::all_of(text, absl::ascii_isxdigit);
}

// "POINT (1 2)", perhaps with a height.
std::optional<Shapes::Point> ParsePoint(absl::string_view text) {
  const size_t open = text.find('(');
  if (!absl::StartsWithIgnoreCase(text, "point") || open == absl::string_view::npos ||
      text.back() != ')')
    return std::nullopt;
  const std::vector<absl::string_view> parts =
      absl::StrSplit(text.substr(open + 1, text.size() - open - 2), ' ', absl::SkipEmpty());
  Shapes::Point point{};
  const bool read = parts.size() >= 2 && parts.size() <= 4 &&
                    absl::SimpleAtod(parts[0], point.data()) &&
                    absl::SimpleAtod(parts[1], &point[1]);
  return read ? std::optional(point) : std::nullopt;
}

bool SpansAntimeridian(const Gdal& gdal, OGRGeometryH shape) {
  OGREnvelope box;
  gdal.OGR_G_GetEnvelope(shape, &box);
  return std::abs(box.MinX + 175) < 5.01 && std::abs(box.MaxX - 175) < 5.01 && box.MinY > -90 &&
         box.MaxY < 90;
}

void JoinEastwards(const Gdal& gdal, OGRGeometryH shape) {
  const int parts = gdal.OGR_G_GetGeometryCount(shape);
  for (int part = 0; part < parts; ++part)
    JoinEastwards(gdal, gdal.OGR_G_GetGeometryRef(shape, part));
  for (int i = 0; parts == 0 && i < gdal.OGR_G_GetPointCount(shape); ++i) {
    if (const double x = gdal.OGR_G_GetX(shape, i); x < 0)
      gdal.OGR_G_SetPoint_2D(shape, i, x + 360, gdal.OGR_G_GetY(shape, i));
  }
}

Polyline LineOf(const Gdal& gdal, OGRGeometryH shape) {
  Polyline line(gdal.OGR_G_GetPointCount(shape));
  for (int i = 0; i < line.size(); ++i)
    line[i] = {gdal.OGR_G_GetX(shape, i), gdal.OGR_G_GetY(shape, i)};
  return line;
}

}  // namespace

bool IsWellKnown(absl::string_view text) {
  if (IsHexWkb(text)) return true;
  const size_t open = text.find('(');
  return (open < 30 || absl::EndsWithIgnoreCase(text, " empty")) &&
         std::ranges::any_of(
             std::array{"point", "multipoint", "polygon", "multipolygon", "linestring",
                        "multilinestring"},
             [&](const char* type) { return absl::StartsWithIgnoreCase(text, type); }) &&
         (open == absl::string_view::npos ||
          text.substr(0, open).find_first_of(",0123456789") == absl::string_view::npos) &&
         (open == absl::string_view::npos ||
          text.find_first_not_of("( ", open) == text.find_first_of("0123456789+-.", open));
}

void Shapes::AddPoint(Point point) {
  if (detail_ == Detail::kCentroids) return points_.push_back(point);
  AddOutline(0, {Polyline{point}});
}

void Shapes::AddOutline(int dimension, std::vector<Polyline> lines) {
  std::erase(lines, Polyline());
  for (Polyline& line : lines) {
    if (dimension == 2 && line.front() != line.back()) line.push_back(line.front());
  }
  if (!lines.empty())
    outlines_.push_back({static_cast<int>(ends_.size()), dimension, std::move(lines)});
}

bool Shapes::AddWellKnown(absl::string_view text) {
  if (!IsWellKnown(text)) return false;
  if (const std::optional<Point> point = ParsePoint(text)) {
    AddPoint(*point);
    return true;
  }
  const Gdal& gdal = LoadGdal(file_name_);
  OGRGeometryH geometry = nullptr;
  std::string bytes = IsHexWkb(text) ? absl::HexStringToBytes(text) : std::string(text);
  char* rest = bytes.data();
  const OGRErr error = IsHexWkb(text)
                           ? gdal.OGR_G_CreateFromWkb(rest, nullptr, &geometry, bytes.size())
                           : gdal.OGR_G_CreateFromWkt(&rest, nullptr, &geometry);
  const auto owner = Owned(geometry, gdal.OGR_G_DestroyGeometry);
  if (error != OGRERR_NONE || (!IsHexWkb(text) && *rest != '\0')) return false;
  AddOgr(geometry);
  return true;
}

bool Shapes::AddGeoJson(const std::string& geometry) {
  const Gdal& gdal = LoadGdal(file_name_);
  const auto parsed =
      Owned(gdal.OGR_G_CreateGeometryFromJson(geometry.c_str()), gdal.OGR_G_DestroyGeometry);
  if (!parsed || gdal.CPLGetLastErrorType() >= CE_Failure) return false;
  AddOgr(parsed.get());
  return true;
}

void Shapes::AddOgr(void* geometry) {
  const Gdal& gdal = LoadGdal(file_name_);
  auto* const shape = static_cast<OGRGeometryH>(geometry);
  if (shape == nullptr || gdal.OGR_G_IsEmpty(shape) != 0) return;
  if (detail_ == Detail::kOutlines) {
    if (gdal.OGR_G_HasCurveGeometry(shape, FALSE) == 0) return AddOgrOutlines(shape);
    return AddOgrOutlines(
        Owned(gdal.OGR_G_GetLinearGeometry(shape, 0, nullptr), gdal.OGR_G_DestroyGeometry).get());
  }
  const int dimension = gdal.OGR_G_GetDimension(shape);
  if (dimension == 0) {
    for (int part = 0; part < gdal.OGR_G_GetGeometryCount(shape); ++part)
      AddOgr(gdal.OGR_G_GetGeometryRef(shape, part));
    if (gdal.OGR_G_GetGeometryCount(shape) == 0)
      AddPoint({gdal.OGR_G_GetX(shape, 0), gdal.OGR_G_GetY(shape, 0)});
    return;
  }
  const bool split = dimension == 2 && SpansAntimeridian(gdal, shape);
  if (split) JoinEastwards(gdal, shape);
  const auto centre = Owned(gdal.OGR_G_CreateGeometry(wkbPoint), gdal.OGR_G_DestroyGeometry);
  if (dimension != 2 || gdal.OGR_G_Centroid(shape, centre.get()) != OGRERR_NONE ||
      gdal.OGR_G_IsEmpty(centre.get()) != 0) {
    if (!misfit_) misfit_ = {ends_.size(), dimension == 2 ? "broken polygon" : "line"};
    return;
  }
  const double x = gdal.OGR_G_GetX(centre.get(), 0);
  AddPoint({split ? std::remainder(x, 360) : x, gdal.OGR_G_GetY(centre.get(), 0)});
  ++polygons_;
}

void Shapes::AddOgrOutlines(void* geometry) {
  const Gdal& gdal = LoadGdal(file_name_);
  auto* const shape = static_cast<OGRGeometryH>(geometry);
  if (shape == nullptr || gdal.OGR_G_IsEmpty(shape) != 0) return;
  const int parts = gdal.OGR_G_GetGeometryCount(shape);
  if (parts > 0 && absl::string_view(gdal.OGR_G_GetGeometryName(shape)) != "POLYGON") {
    for (int part = 0; part < parts; ++part) AddOgrOutlines(gdal.OGR_G_GetGeometryRef(shape, part));
    return;
  }
  std::vector<Polyline> lines(std::max(parts, 1));
  for (int part = 0; part < lines.size(); ++part)
    lines[part] = LineOf(gdal, parts == 0 ? shape : gdal.OGR_G_GetGeometryRef(shape, part));
  AddOutline(gdal.OGR_G_GetDimension(shape), std::move(lines));
}

absl::Span<const Shapes::Point> Shapes::PointsOf(int row) const {
  const size_t begin = row > 0 ? ends_[row - 1] : 0;
  return points().subspan(begin, ends_[row] - begin);
}

}  // namespace relocus::io
