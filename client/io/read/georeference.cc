#include "client/io/read/georeference.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "client/io/geometry/quantile.h"
#include "client/io/gis/reference_system.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// The box that holds all but the outermost positions.
class Extent {
 public:
  explicit Extent(const std::vector<Position>& positions) {
    std::array<std::vector<double>, 2> values;
    size_t fine = 0;
    const size_t stride = positions.size() / 1000 + 1;
    for (size_t i = 0; i < positions.size(); i += stride) {
      if (!positions[i].known()) continue;
      for (const int a : {0, 1}) values[a].push_back(positions[i].axis(a));
      fine += std::abs(std::remainder(positions[i].east * 10, 1)) > 1e-6 ? 1 : 0;
    }
    if (values[0].empty()) return;
    fine_ = 2 * fine > values[0].size();
    for (const int a : {0, 1}) {
      low_.axis(a) = Quantile(values[a], 0.02);
      high_.axis(a) = Quantile(values[a], 0.98);
    }
  }

  Extent Swapped() const {
    Extent other = *this;
    for (Position* corner : {&other.low_, &other.high_}) std::swap(corner->north, corner->east);
    return other;
  }

  bool FitsDegrees() const { return Reach(0) <= 90 && Reach(1) <= 360; }
  bool BeyondDegrees() const { return std::max(Reach(0), Reach(1)) > 1000; }

  // A plane of one's own starts near its origin. A town does not, and a world map is wide.
  bool LooksLikeDegrees() const {
    const double span = std::max(high_.north - low_.north, high_.east - low_.east);
    const bool world = low_.east < -90 && high_.east > 90 && Reach(0) < 80;
    return fine_ && Reach(0) <= 90 && Reach(1) <= 180 &&
           (world || std::max(Reach(0), Reach(1)) > std::max(1.5 * span, 5.0));
  }

 private:
  double Reach(int a) const { return std::max(std::abs(low_.axis(a)), std::abs(high_.axis(a))); }

  Position low_;
  Position high_;
  bool fine_ = false;  // Whether they have hundredths.
};

void CheckPlane(const Places& places, const Extent& extent, const PlaceRules& rules, Notes& notes) {
  const std::string& file_name = places.table.file_name();
  if (rules.like == nullptr) {
    // An array's columns are called x and y for want of names, and may well begin with latitude.
    const bool either = places.table.is_frame() && !places.table.geometry();
    if ((extent.LooksLikeDegrees() || (either && extent.Swapped().LooksLikeDegrees())) &&
        places.surface.metric().norm == Metric::kUsual && rules.may_be_degrees)
      notes.warnings.push_back(absl::StrCat(
          file_name,
          ": x and y look like degrees of longitude and latitude, but are taken as a plane; ",
          either ? "--latitude-column and --longitude-column read" : "--crs EPSG:4326 reads",
          " them as degrees, and --norm euclidean says that the plane is meant"));
    return;
  }
  const Extent main(rules.like->positions);
  const bool these = extent.LooksLikeDegrees() && main.BeyondDegrees();
  if (these || (main.LooksLikeDegrees() && extent.BeyondDegrees()))
    throw BadInput(these ? file_name : rules.like->table.file_name(),
                   ": x and y are degrees, but those of ",
                   these ? rules.like->table.file_name() : file_name,
                   " are not; give the EPSG code of that file to --crs");
}

}  // namespace

bool LooksLikeDegrees(const std::vector<Position>& positions) {
  return Extent(positions).LooksLikeDegrees();
}

std::string Georeference(Places& places, const Axes& axes, const PlaceRules& rules, Notes& notes) {
  const Table& table = places.table;
  const bool plane = axes.surface.names() == Surface::Plane().names();
  if (!plane && !axes.surface.earth()) return "";
  const auto& geometry = table.geometry();
  const bool own =
      geometry && !geometry->crs.empty() && std::ranges::count(axes.columns, geometry->column) > 0;
  const std::string crs = own                              ? geometry->crs
                          : !rules.crs.empty()             ? rules.crs
                          : plane && rules.like != nullptr ? rules.like->crs
                                                           : "";
  const bool beside_degrees = rules.like != nullptr && rules.like->surface.earth();
  if (crs.empty() && !plane) return "";
  const Extent extent(places.positions);
  if (crs.empty() && !(beside_degrees && extent.FitsDegrees())) {
    if (!beside_degrees) CheckPlane(places, extent, rules, notes);
    return "";
  }
  places.surface = Surface::Earth();
  if (crs.empty()) return "";
  Conversion conversion = ToDegrees(crs, places.positions, own ? table.file_name() : "--crs");
  // Nothing on a map lies within a few hundred metres of its origin.
  if (!own && conversion.projected && extent.FitsDegrees()) {
    if (plane || rules.like == nullptr)
      notes.warnings.push_back(absl::StrCat(
          table.file_name(), ": its positions are taken for degrees, since they are too small for ",
          conversion.name));
    return "";
  }
  if (own && !rules.crs.empty() && rules.like == nullptr && rules.crs != crs)
    notes.facts.push_back(table.file_name() +
                          ": names its own reference system, so --crs is for other files only.");
  for (int i = 0; i < places.size() && !rules.drop_strays; ++i) {
    if (std::isinf(conversion.degrees[i].north))
      table.Refuse(places.rows[i], axes.columns[0], "lies nowhere in " + conversion.name);
  }
  if (!conversion.in_area)
    notes.warnings.push_back(
        absl::StrCat(table.file_name(), ": lies outside the area of ", conversion.name,
                     "; check the code, the unit, and whether x and y are swapped"));
  places.positions = std::move(conversion.degrees);
  for (Position& at : places.positions) {
    if (std::isinf(at.north)) at = {};
  }
  places.crs = crs;
  return conversion.name;
}

void Georeference(Layer& layer, const Surface& surface, const std::string& crs) {
  const std::string& file_name = layer.table.file_name();
  const auto each = [&](const auto& visit) {
    for (Outline& outline : layer.shapes->outlines()) {
      for (Polyline& line : outline.lines) {
        for (Vertex& at : line) visit(at, outline.row + 1);
      }
    }
  };
  std::vector<Position> positions;
  each([&](Vertex at, int feature) {
    if (!(std::abs(at[0]) + std::abs(at[1]) < 1e100))
      throw BadInput(file_name, ", feature ", feature, ": has a coordinate that is not finite");
    positions.push_back({at[1], at[0]});
  });
  if (!surface.earth()) return;
  const bool own = !layer.crs.empty();
  const std::string from = own ? layer.crs : Extent(positions).FitsDegrees() ? "" : crs;
  if (!from.empty()) positions = ToDegrees(from, positions, own ? file_name : "--crs").degrees;
  auto next = positions.begin();
  each([&](Vertex& at, int feature) {
    // Maps of the world overshoot the poles by a rounding error.
    if (!(std::abs(next->north) < 90.001 && std::abs(next->east) < 360.001))
      throw BadInput(file_name, ", feature ", feature, ": ", Exact(at[0]), ", ", Exact(at[1]),
                     from.empty() ? " is not a longitude and a latitude; swap them, or give the "
                                    "file's EPSG code to --crs"
                                  : " lies nowhere in its reference system");
    at = {next->east, next->north};
    ++next;
  });
}

}  // namespace relocus::io
