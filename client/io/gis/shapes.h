#pragma once

#include <array>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace relocus::io {

// The points that stand for the geometry of each row of a table. A polygon has its centroid. Only
// what is more than points needs GDAL.
class Shapes {
 public:
  using Point = std::array<double, 2>;  // x, then y.

  explicit Shapes(std::string file_name) : file_name_(std::move(file_name)) {}

  // These add to the current row. Those that return false could not parse their text.
  void AddPoint(Point point) { points_.push_back(point); }
  bool AddWellKnown(absl::string_view text);  // WKT, or WKB in hexadecimal.
  bool AddGeoJson(const std::string& geometry);
  void AddOgr(void* geometry);
  void EndRow() { ends_.push_back(points_.size()); }

  absl::Span<const Point> points() const { return points_; }
  absl::Span<const Point> PointsOf(int row) const;
  int polygons() const { return polygons_; }
  // The first row whose geometry has no one position, such as a line, and the name of its type.
  const std::optional<std::pair<int, std::string>>& misfit() const { return misfit_; }

 private:
  std::string file_name_;
  std::vector<Point> points_;
  std::vector<size_t> ends_;
  int polygons_ = 0;
  std::optional<std::pair<int, std::string>> misfit_;
};

// Whether the text begins as AddWellKnown expects.
bool IsWellKnown(absl::string_view text);

}  // namespace relocus::io
