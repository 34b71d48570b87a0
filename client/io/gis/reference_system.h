// Coordinate reference systems, by PROJ through GDAL.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "client/io/geometry/surface.h"

namespace relocus::io {

inline constexpr char kDegrees[] = "EPSG:4326";

// "EPSG:2272" or "ESRI:102729", from that, a bare number, or a URN or URL of the OGC.
std::optional<std::string> ParseCrsCode(absl::string_view text);

struct Conversion {
  std::string name;  // Of the system, printable.
  bool projected = false;
  bool in_area = true;            // Whether most positions lie about where the system is meant for.
  std::vector<Position> degrees;  // Infinite where there is no such place.
};

// To latitude and longitude on WGS 84, from easting and northing in `crs`, which is such a code or
// WKT. Unknown positions stay so. Throws BadInput, beginning with `who`, if it is no such system.
Conversion ToDegrees(const std::string& crs, const std::vector<Position>& positions,
                     const std::string& who);

}  // namespace relocus::io
