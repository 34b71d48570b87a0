#include "client/io/places.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "absl/strings/match.h"
#include "client/io/text.h"

namespace relocus::io {
namespace {

constexpr double kKilometresPerDegree = 111.195;
constexpr double kMostWeight = 1e15;

double Quantile(std::vector<double> values, double share) {
  const auto nth = values.begin() + static_cast<int>(share * (values.size() - 1));
  std::ranges::nth_element(values, nth);
  return *nth;
}

void WarnOfStrays(const Places& places, Notes& notes) {
  const Position middle = Middle(places.positions);
  std::vector<double> distances;
  distances.reserve(places.size());
  for (const Position& position : places.positions) {
    const auto [east, north] = Project(position, middle);
    distances.push_back(std::sqrt(east * east + north * north));
  }
  const double far = std::max(6 * Quantile(distances, 0.9), 100.0);
  std::vector<int> lines;
  for (int i = 0; i < places.size(); ++i) {
    if (distances[i] > far) lines.push_back(places.line(i));
  }
  if (lines.empty()) return;
  notes.warnings.push_back(
      absl::StrCat(places.table.file_name(), ": kept ", Count(lines.size(), "row"), " over ",
                   Figure(std::floor(far)),
                   " km from the middle of the rest, which may be wrong and can draw a facility: ",
                   ListLines(lines)));
}

// "1,250" is a thousand and more to some, and little over one to others.
bool MayBeThousands(absl::string_view text) {
  const size_t comma = text.find(',');
  return comma <= 3 && comma + 4 == text.size() && text[0] != '0';
}

double ReadWeight(const Table& table, int row, int column, bool decimal_commas) {
  const std::optional<double> weight = table.Number(row, column);
  if (!weight || *weight < 0 || *weight > kMostWeight)
    table.Refuse(row, column, "is not a weight from 0 to 1e15");
  std::string text(table.cell(row, column));
  if (decimal_commas)
    std::ranges::transform(text, text.begin(), [](char c) {
      return c == '.' ? ',' : c == ',' ? '.' : c;
    });
  if (MayBeThousands(text))
    table.Refuse(row, column, "may have a thousands separator; write numbers without one");
  return *weight;
}

}  // namespace

Places ReadPlaces(Table table, const PlaceColumns& columns, const std::vector<int>& needed,
                  Notes& notes) {
  const auto flag = [&](absl::string_view name) { return columns.has_flags ? name : ""; };
  const auto latitude = table.Find(columns.latitude, flag("--latitude-column"),
                                   {"latitude", "lat", "*latitude", "*lat"});
  const auto longitude =
      table.Find(columns.longitude, flag("--longitude-column"),
                 {"longitude", "lon", "lng", "long", "*longitude", "*lon", "*lng", "*long"});
  if (!latitude) table.Lacks("latitude", flag("--latitude-column"));
  if (!longitude) table.Lacks("longitude", flag("--longitude-column"));
  if (latitude == longitude)
    throw BadInput(table.file_name(), ": latitude and longitude cannot be one column");
  const auto weight = table.Find(columns.weight, flag("--weight-column"), {});
  const auto id = table.Find(columns.id, flag("--id-column"),
                             {"name", "id", "site", "station", "facility", "label"});

  Places places{std::move(table), id};
  const Table& cells = places.table;
  std::vector<int> left_out;
  bool decimal_commas = false;
  for (int row = 0; row < cells.row_count(); ++row) {
    const std::optional<double> north = cells.Number(row, *latitude);
    const std::optional<double> east = cells.Number(row, *longitude);
    if (!north || !east ||
        std::ranges::any_of(needed, [&](int column) { return cells.Missing(row, column); })) {
      left_out.push_back(cells.line(row));
      continue;
    }
    if (std::abs(*north) > 90) cells.Refuse(row, *latitude, "is not a latitude from -90 to 90");
    if (std::abs(*east) > 360) cells.Refuse(row, *longitude, "is not a longitude from -360 to 360");
    places.rows.push_back(row);
    places.positions.push_back({*north + 0.0, *east + 0.0});  // Minus zero becomes zero.
    decimal_commas =
        decimal_commas || (weight && absl::StrContains(cells.cell(row, *latitude), ','));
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
                   Quoted(cells.name(*latitude)), " and ", Quoted(cells.name(*longitude)),
                   weight ? ", weighed by " + Quoted(cells.name(*weight)) : "", "."));
  WarnOfStrays(places, notes);
  return places;
}

std::pair<double, double> Project(const Position& position, const Position& origin) {
  const double shrink = std::cos(origin.latitude * std::numbers::pi / 180);
  return {
      std::remainder(position.longitude - origin.longitude, 360) * shrink * kKilometresPerDegree,
      (position.latitude - origin.latitude) * kKilometresPerDegree};
}

Position Middle(const std::vector<Position>& positions) {
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  for (const Position& position : positions) {
    latitudes.push_back(position.latitude);
    longitudes.push_back(position.longitude);
  }
  return {Quantile(std::move(latitudes), 0.5), Quantile(std::move(longitudes), 0.5)};
}

}  // namespace relocus::io
