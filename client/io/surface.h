// What positions lie on: the earth, or a plane in the file's own unit.
#pragma once

#include <string>
#include <vector>

namespace relocus::v1 {
class Space;
}

namespace relocus::io {

struct Position {
  double north = 0;  // Latitude, or y.
  double east = 0;   // Longitude, or x.
};

class Surface {
 public:
  static Surface Earth() { return {}; }
  static Surface Plane() {
    Surface surface;
    surface.plane_ = true;
    return surface;
  }

  bool plane() const { return plane_; }

  // On the earth, great-circle kilometres.
  double Distance(const Position& a, const Position& b) const;
  // How far `position` is from `origin`, on a map that is true near that.
  Position Project(const Position& position, const Position& origin) const;
  // The part `share` of the way from one to the other, across the date line if that is shorter.
  Position Between(const Position& from, const Position& to, double share) const;

  v1::Space Space(const std::vector<Position>& positions) const;

  // For CSV files: the names of the two columns, a position in them, and a distance.
  const char* columns() const { return plane_ ? "x,y" : "latitude,longitude"; }
  std::string Cells(const Position& position) const;
  std::string Length(double distance) const;

 private:
  bool plane_ = false;
};

// For a space that Surface::Space made.
Position PositionOf(const v1::Space& space, int point);

// The median of each coordinate, which strays do not shift.
Position Middle(const std::vector<Position>& positions);

}  // namespace relocus::io
