#include "client/io/places.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/match.h"
#include "client/io/quantile.h"
#include "client/io/text.h"

namespace relocus::io {
namespace {

constexpr double kMostNumber = 1e15;

struct Axes {
  Surface surface;
  int north = 0;
  int east = 0;
};

// Latitude and longitude win over x and y, unless the user chose these.
Axes FindAxes(const Table& table, const PlaceColumns& columns) {
  const auto flag = [&](absl::string_view name) { return columns.has_flags ? name : ""; };
  if (columns.x.empty() && columns.y.empty()) {
    const auto latitude = table.Find(columns.latitude, flag("--latitude-column"),
                                     {"latitude", "lat", "*latitude", "*lat"});
    const auto longitude =
        table.Find(columns.longitude, flag("--longitude-column"),
                   {"longitude", "lon", "lng", "long", "*longitude", "*lon", "*lng", "*long"});
    if (latitude && longitude) return {Surface::Earth(), *latitude, *longitude};
    if (latitude) table.Lacks("longitude", flag("--longitude-column"));
    if (longitude || !table.Find("", "", {"x", "y", "posx", "easting"}))
      table.Lacks("latitude", flag("--latitude-column"));
  }
  const auto x = table.Find(columns.x, flag("--x-column"), {"x", "posx", "easting"});
  const auto y = table.Find(columns.y, flag("--y-column"), {"y", "posy", "northing"});
  if (!x) table.Lacks("x", flag("--x-column"));
  if (!y) table.Lacks("y", flag("--y-column"));
  return {Surface::Plane(), *y, *x};
}

void WarnOfStrays(const Places& places, Notes& notes) {
  const Position middle = Middle(places.positions);
  std::vector<double> distances;
  distances.reserve(places.size());
  for (const Position& position : places.positions) {
    const auto [north, east] = places.surface.Project(position, middle);
    distances.push_back(std::sqrt(east * east + north * north));
  }
  const double far = std::max(6 * Quantile(distances, 0.9), places.surface.plane() ? 0 : 100.0);
  if (far == 0) return;
  std::vector<int> lines;
  for (int i = 0; i < places.size(); ++i) {
    if (distances[i] > far) lines.push_back(places.line(i));
  }
  if (lines.empty()) return;
  notes.warnings.push_back(
      absl::StrCat(places.table.file_name(), ": kept ", Count(lines.size(), "row"), " over ",
                   Figure(far > 100 ? std::floor(far) : far), places.surface.plane() ? "" : " km",
                   " from the middle of the rest, which may be wrong and can draw a facility: ",
                   ListLines(lines)));
}

double ReadWeight(const Table& table, int row, int column, bool decimal_commas) {
  const std::optional<double> weight = table.Number(row, column);
  if (!weight || *weight < 0 || *weight > kMostNumber)
    table.Refuse(row, column, "is not a weight from 0 to 1e15");
  if (MayBeThousands(table.cell(row, column), decimal_commas ? "." : ","))
    table.Refuse(row, column, "may have a thousands separator; write numbers without one");
  return *weight;
}

}  // namespace

Places ReadPlaces(Table table, const PlaceColumns& columns, const std::vector<int>& needed,
                  Notes& notes) {
  const auto flag = [&](absl::string_view name) { return columns.has_flags ? name : ""; };
  const auto [surface, north_column, east_column] = FindAxes(table, columns);
  if (north_column == east_column)
    throw BadInput(table.file_name(), ": the two coordinates cannot be one column");
  const auto weight = table.Find(columns.weight, flag("--weight-column"), {});
  const auto id = table.Find(columns.id, flag("--id-column"),
                             {"name", "id", "site", "station", "facility", "label"});

  Places places{std::move(table), id, surface};
  const Table& cells = places.table;
  std::vector<int> left_out;
  bool decimal_commas = false;
  for (int row = 0; row < cells.row_count(); ++row) {
    const std::optional<double> north = cells.Number(row, north_column);
    const std::optional<double> east = cells.Number(row, east_column);
    if (!north || !east ||
        std::ranges::any_of(needed, [&](int column) { return cells.Missing(row, column); })) {
      left_out.push_back(cells.line(row));
      continue;
    }
    if (!surface.plane()) {
      if (std::abs(*north) > 90)
        cells.Refuse(row, north_column, "is not a latitude from -90 to 90");
      if (std::abs(*east) > 360)
        cells.Refuse(row, east_column, "is not a longitude from -360 to 360");
    } else if (std::max(std::abs(*north), std::abs(*east)) > kMostNumber) {
      cells.Refuse(row, std::abs(*north) > kMostNumber ? north_column : east_column,
                   "is beyond 1e15");
    }
    places.rows.push_back(row);
    places.positions.push_back({*north + 0.0, *east + 0.0});  // Minus zero becomes zero.
    decimal_commas =
        decimal_commas || (weight && absl::StrContains(cells.cell(row, north_column), ','));
  }
  for (const int row : places.rows)
    places.weights.push_back(weight ? ReadWeight(cells, row, *weight, decimal_commas) : 1);
  const char* const what = needed.empty() ? "position" : "position or no time";
  if (places.rows.empty()) throw BadInput(cells.file_name(), ": every row has no ", what);
  if (!left_out.empty()) {
    notes.warnings.push_back(absl::StrCat(cells.file_name(), ": left out ",
                                          Count(left_out.size(), "row"), " with no ", what, ": ",
                                          ListLines(left_out)));
  }
  notes.facts.push_back(
      absl::StrCat(cells.file_name(), ": ", Count(places.size(), "row"), ", placed by ",
                   Quoted(cells.name(surface.plane() ? east_column : north_column)), " and ",
                   Quoted(cells.name(surface.plane() ? north_column : east_column)),
                   surface.plane() ? " in a plane" : "",
                   weight ? ", weighed by " + Quoted(cells.name(*weight)) : "", "."));
  if (surface.plane()) {
    for (const int column : {east_column, north_column}) cells.WarnOfThousands(column, ",", notes);
  }
  WarnOfStrays(places, notes);
  return places;
}

}  // namespace relocus::io
