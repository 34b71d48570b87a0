#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "client/io/gis/polylines.h"

namespace relocus::io {

// What is kept of lines and polygons.
enum class Detail { kCentroids, kOutlines };

// A point, a line, or the rings of a polygon.
struct Outline {
  int row = 0;
  int dimension = 0;
  std::vector<Polyline> lines;
};

// The points that stand for the geometry of each row of a table, where a polygon has its centroid;
// or else the outlines. Only what is more than points needs GDAL.
class Shapes {
 public:
  using Point = Vertex;

  explicit Shapes(std::string file_name, Detail detail = Detail::kCentroids)
      : file_name_(std::move(file_name)), detail_(detail) {}

  // These add to the current row. Those that return false could not parse their text.
  void AddPoint(Point point);
  void AddOutline(int dimension, std::vector<Polyline> lines);  // It closes rings.
  bool AddWellKnown(absl::string_view text);                    // WKT, or WKB in hexadecimal.
  bool AddGeoJson(const std::string& geometry);
  void AddOgr(void* geometry);
  void EndRow() { ends_.push_back(points_.size()); }

  Detail detail() const { return detail_; }
  absl::Span<const Point> points() const { return points_; }
  absl::Span<const Point> PointsOf(int row) const;
  int polygons() const { return polygons_; }
  // The first row whose geometry has no one position, such as a line, and the name of its type.
  const std::optional<std::pair<int, std::string>>& misfit() const { return misfit_; }
  std::vector<Outline>& outlines() { return outlines_; }

 private:
  void AddOgrOutlines(void* geometry);

  std::string file_name_;
  Detail detail_;
  std::vector<Outline> outlines_;
  std::vector<Point> points_;
  std::vector<size_t> ends_;
  int polygons_ = 0;
  std::optional<std::pair<int, std::string>> misfit_;
};

// Whether the text begins as AddWellKnown expects.
bool IsWellKnown(absl::string_view text);

}  // namespace relocus::io
