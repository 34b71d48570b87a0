// What positions lie on: the earth, or axes in the file's own unit.
#pragma once

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "client/io/table/sheet.h"

namespace relocus::v1 {
class Space;
}

namespace relocus::io {

struct Position {
  double north = 0;          // Latitude, y, or the second feature.
  double east = 0;           // Longitude, x, or the first feature.
  std::vector<double> more;  // Further features.

  static Position Unknown() { return {NAN, NAN}; }
  bool known() const { return !std::isnan(north); }

  int axis_count() const { return 2 + more.size(); }
  double axis(int a) const { return a == 0 ? north : a == 1 ? east : more[a - 2]; }
  double& axis(int a) { return a == 0 ? north : a == 1 ? east : more[a - 2]; }
  double Length() const;

  bool operator==(const Position&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Position& position) {
    return Hash::combine(std::move(hash), position.north, position.east, position.more);
  }
};

// How distances follow from coordinates. The values are those of the contract.
struct Metric {
  enum Norm { kUsual, kEuclidean, kManhattan, kChebyshev } norm = kUsual;
  enum Rounding { kExact, kNearest, kDown } rounding = kExact;
};

class Surface {
 public:
  // For places that have names only.
  Surface() = default;
  static Surface Earth();
  static Surface Plane(Metric metric = {}) { return Features({"x", "y"}, metric); }
  static Surface Features(std::vector<std::string> names, Metric metric);
  static Surface Of(const v1::Space& space);

  bool earth() const { return earth_; }
  bool placed() const { return !names_.empty(); }
  const std::vector<std::string>& names() const { return names_; }
  const Metric& metric() const { return metric_; }
  // The axis of a Position that column `c` of names() holds.
  int AxisOf(int c) const { return earth_ || c > 1 ? c : 1 - c; }
  Position Origin() const;

  // On the earth, great-circle kilometres.
  double Distance(const Position& a, const Position& b) const;
  // How far `position` is from `origin`, on a map that is true near that.
  Position Project(Position position, const Position& origin) const;
  // The part `share` of the way from one to the other, across the date line if that is shorter.
  Position Between(Position from, const Position& to, double share) const;

  v1::Space Space(const std::vector<Position>& positions) const;
  // For a space of this surface.
  Position PositionOf(const v1::Space& space, int point) const;

  // A column for each coordinate, and a position in them.
  void AddColumns(Sheet& sheet, const std::string& prefix = "") const;
  void AddCells(const Position& position, Sheet& sheet) const;

 private:
  bool earth_ = false;
  std::vector<std::string> names_;
  Metric metric_;
};

// The median of each coordinate of the known positions, which strays do not shift.
Position Middle(const std::vector<Position>& positions);

}  // namespace relocus::io
