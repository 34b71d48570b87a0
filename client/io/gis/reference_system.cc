#include "client/io/gis/reference_system.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/io/gis/gdal.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr double kMargin = 3;  // Degrees. Systems are used somewhat beyond their areas.

bool InArea(const Gdal& gdal, OGRSpatialReferenceH system, const Position& at) {
  double west = 0;
  double south = 0;
  double east = 0;
  double north = 0;
  if (gdal.OSRGetAreaOfUse(system, &west, &south, &east, &north, nullptr) == FALSE || west < -180)
    return true;
  const double width = east - west + (east < west ? 360 : 0);
  return at.north >= south - kMargin && at.north <= north + kMargin &&
         std::abs(std::remainder(at.east - west - width / 2, 360)) <= width / 2 + kMargin;
}

}  // namespace

std::optional<std::string> ParseCrsCode(absl::string_view text) {
  const std::string upper = absl::AsciiStrToUpper(absl::StripAsciiWhitespace(text));
  if (upper.ends_with("CRS84") || upper == "WGS84") return kDegrees;
  const size_t at = upper.find_last_not_of("0123456789") + 1;
  const std::string number = upper.substr(at);
  if (number.empty() || number.size() > 9) return std::nullopt;
  for (const char* authority : {"EPSG", "ESRI"}) {
    if (at == 0 || absl::StrContains(upper, authority)) return absl::StrCat(authority, ":", number);
  }
  return std::nullopt;
}

Conversion ToDegrees(const std::string& crs, const std::vector<Position>& positions,
                     const std::string& who) {
  // NAD 83 is within two metres of WGS 84.
  if (crs == kDegrees || crs == "EPSG:4269") return {.name = crs, .degrees = positions};
  const Gdal& gdal = LoadGdal(who);
  const auto open = [&](std::string text) {
    auto system = Owned(gdal.OSRNewSpatialReference(nullptr), gdal.OSRRelease);
    // Any other input could name a file or a URL.
    char* wkt = text.data();
    const OGRErr error = ParseCrsCode(text) == text ? gdal.OSRSetFromUserInput(system.get(), wkt)
                                                    : gdal.OSRImportFromWkt(system.get(), &wkt);
    if (error != OGRERR_NONE ||
        (gdal.OSRIsProjected(system.get()) == 0 && gdal.OSRIsGeographic(system.get()) == 0))
      throw BadInput(who, ": ", Quoted(text),
                     " is not a known reference system for positions on a map");
    gdal.OSRSetAxisMappingStrategy(system.get(), OAMS_TRADITIONAL_GIS_ORDER);
    return system;
  };
  const auto from = open(crs);
  const char* const name = gdal.OSRGetName(from.get());
  Conversion done = {Printable(name == nullptr ? "an unnamed system" : name),
                     gdal.OSRIsProjected(from.get()) != 0, true, positions};
  const auto transformation =
      Owned(gdal.OCTNewCoordinateTransformation(from.get(), open(kDegrees).get()),
            gdal.OCTDestroyCoordinateTransformation);
  if (!transformation)
    throw BadInput(who, ": there is no conversion from ", done.name, " to degrees");
  for (Position& at : done.degrees) {
    if (!at.known()) continue;
    int success = FALSE;
    gdal.OCTTransformEx(transformation.get(), 1, &at.east, &at.north, nullptr, &success);
    if (success == FALSE || !std::isfinite(at.north + at.east)) at = {HUGE_VAL, HUGE_VAL};
  }
  done.in_area = InArea(gdal, from.get(), Middle(done.degrees));
  return done;
}

}  // namespace relocus::io
