#include "client/io/read/axes.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_join.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"

namespace relocus::io {
namespace {

constexpr absl::string_view kLatitudeAbroad =
    "latitud|latitudine|breitengrad|geographischebreite|breedtegraad|breddegrad|breddgrad|"
    "leveysaste|enlem|szerokoscgeograficzna|широта|纬度|緯度|위도";
constexpr absl::string_view kLongitudeAbroad =
    "longitud|longitudine|langengrad|laengengrad|geographischelange|lengtegraad|lengdegrad|"
    "længdegrad|langdgrad|pituusaste|boylam|długoscgeograficzna|долгота|经度|経度|경도";
constexpr absl::string_view kOtherX =
    "pointx|coordx|coordinatex|xpos|centroidx|xcentroid|insidex|utmx|xutm|"
    "utme|rechtswert|ostwert|coordenadax|xkoordinate|xkoord";
constexpr absl::string_view kOtherY =
    "pointy|coordy|coordinatey|ypos|centroidy|ycentroid|insidey|utmy|yutm|"
    "utmn|hochwert|nordwert|coordenaday|ykoordinate|ykoord";

// Columns that have a pattern of one rank are rivals, and the user must choose.
constexpr Table::Names kLatitude = {
    "latitude", "lat", kLatitudeAbroad,
    "*latitude|~latitude|~lat|~latitud|~breite|intptlat*|decimallat*", "*lat"};
constexpr Table::Names kLongitude = {
    "longitude",
    "lon",
    "lng",
    "long",
    kLongitudeAbroad,
    "*longitude|~longitude|~lon|~lng|~long|~longitud|~lange|~laenge|intptlon*|decimallon*",
    "*lon|*lng|*long"};
constexpr Table::Names kX = {"x",      "posx",  "easting",
                             "xcoord", kOtherX, "*easting|*xcoord|*xcoordinate|xcoord*"};
constexpr Table::Names kY = {"y",      "posy",  "northing",
                             "ycoord", kOtherY, "*northing|*ycoord|*ycoordinate|ycoord*"};

// Many a word ends in "lat", and many a place begins with "Long".
bool NamesDegrees(const Table& table) {
  const std::optional<int> latitude = table.First(kLatitude);
  const std::optional<int> longitude =
      table.First(kLongitude, [&](int column) { return column != latitude; });
  // One column may name both, and hold a pair.
  const auto alone = [&](int column) {
    return table.Is(column, kLatitude) != table.Is(column, kLongitude);
  };
  return (latitude && longitude) || table.First({"*latitude|lat|*longitude|lon|lng"}, alone);
}

// The numbers among the first rows of a column.
struct Numbers {
  bool mostly = false;
  bool fractions = false;
  double largest = 0;
  double first = 0;

  Numbers(const Table& table, int column) {
    int count = 0;
    for (int row = 0; row < table.sample_size(); ++row) {
      const std::optional<Angle> angle = ParseAngle(table.cell(row, column));
      if (!angle) continue;
      const double value = angle->degrees;
      if (count++ == 0) first = value;
      fractions = fractions || value != std::floor(value);
      largest = std::max(largest, std::abs(value));
    }
    mostly = 2 * count > table.sample_size();
  }
};

// The first of two neighbouring columns of a table without a header: the first two with fractions,
// or else the only two with numbers, not counting a leading id.
int GuessPair(const Table& table, absl::string_view flag) {
  std::vector<int> whole;
  for (int column = 0; column + 1 < table.column_count(); ++column) {
    const Numbers left(table, column);
    const Numbers right(table, column + 1);
    if (!left.mostly || !right.mostly) continue;
    if (left.fractions && right.fractions && !IsTime(table, 0, column)) return column;
    whole.push_back(column);
  }
  if (whole.size() == 1 || (whole.size() == 2 && table.column_count() == 3)) return whole.back();
  table.Lacks("latitude", flag);
}

Axes GuessAxes(const Table& table, const Metric& metric, Notes& notes) {
  const int column = GuessPair(table, "--latitude-column");
  const Numbers left(table, column);
  const Numbers right(table, column + 1);
  Axes axes = {Surface::Earth(), {column, column + 1}};
  if (!left.fractions || !right.fractions || std::min(left.largest, right.largest) > 90 ||
      std::max(left.largest, right.largest) > 180) {
    axes.surface = Surface::Plane(metric);
  } else if (left.largest > 90) {
    std::swap(axes.columns[0], axes.columns[1]);
  }
  notes.warnings.push_back(absl::StrCat(table.file_name(), ": has no header, so column ",
                                        axes.columns[0] + 1, " is taken for ",
                                        axes.surface.names()[0], " and column ",
                                        axes.columns[1] + 1, " for ", axes.surface.names()[1],
                                        "; if that is wrong, give --latitude-column and "
                                        "--longitude-column, or --x-column and --y-column"));
  return axes;
}

Axes NamedAxes(const Table& table, const PlaceColumns& columns) {
  const auto flag = [&](absl::string_view name) { return columns.has_flags ? name : ""; };
  if (!columns.features.empty()) {
    std::vector<int> found;
    std::vector<std::string> names;
    for (const std::string& name : columns.features) {
      if (name.empty()) throw BadInput("--feature-columns: has an empty name");
      found.push_back(*table.Find(name, "--feature-columns", {}));
      names.push_back(table.name(found.back()));
    }
    return {Surface::Features(names, columns.metric), found};
  }
  const bool planar = table.Has(kX) || table.Has(kY);
  // Unlike "flat".
  const auto plainly = [&](int column) {
    return !table.Is(column, {"*lat"}) || table.Is(column, {"~lat|intptlat|gpslat"});
  };
  // The geometry wins over attributes that repeat it.
  if (const auto& geometry = table.geometry(); geometry && !columns.choose_position()) {
    const int x = geometry->column;
    return table.Is(x, {"x"}) ? Axes{Surface::Plane(columns.metric), {x, x + 1}}
                              : Axes{Surface::Earth(), {x + 1, x}};
  }
  if (columns.x.empty() && columns.y.empty() &&
      (!planar || (NamesDegrees(table) && table.First(kLatitude, plainly)) ||
       columns.choose_position())) {
    const auto numeric = [&](int column) {
      const int row = table.FirstFilled(column);
      return table.Is(column, {"*latitude|*longitude|lat|lon|lng|long"}) ||
             table.Missing(row, column) || ParseAngle(table.cell(row, column));
    };
    const auto latitude =
        table.Find(columns.latitude, flag("--latitude-column"), kLatitude, numeric);
    if (!latitude) table.Lacks("latitude", flag("--latitude-column"));
    const auto longitude =
        table.Find(columns.longitude, flag("--longitude-column"), kLongitude, numeric);
    if (!longitude) table.Lacks("longitude", flag("--longitude-column"));
    return {Surface::Earth(), {*latitude, *longitude}};
  }
  const auto x = table.Find(columns.x, flag("--x-column"), kX);
  const auto y = table.Find(columns.y, flag("--y-column"), kY);
  if (!x) table.Lacks("x", flag("--x-column"));
  if (!y) table.Lacks("y", flag("--y-column"));
  return {Surface::Plane(columns.metric), {*x, *y}};
}

}  // namespace

bool NamesPosition(const Table& table) { return NamesDegrees(table) || table.Has(kX); }

Axes FindAxes(const Table& table, const PlaceColumns& columns, Notes& notes) {
  Axes axes = table.has_header() || columns.choose_position()
                  ? NamedAxes(table, columns)
                  : GuessAxes(table, columns.metric, notes);
  if (std::set(axes.columns.begin(), axes.columns.end()).size() < axes.columns.size())
    throw BadInput(table.file_name(), ": two coordinates cannot be one column");

  return axes;
}

Axes FindAxesLike(const Table& table, const Surface& surface, const Position& middle) {
  const bool plane = surface.names() == Surface::Plane().names();
  if (!surface.earth() && !plane)
    return {surface, NamedAxes(table, {.features = surface.names()}).columns};
  if (!table.has_header()) {
    const int column = GuessPair(table, "");
    const double left = Numbers(table, column).first;
    const double right = Numbers(table, column + 1).first;
    if (std::max(std::abs(left), std::abs(right)) > 360)
      return {Surface::Plane(surface.metric()), {column, column + 1}};
    const bool swapped =
        !plane && surface.Distance({right, left}, middle) < surface.Distance({left, right}, middle);
    return {surface, {column + (swapped ? 1 : 0), column + (swapped ? 0 : 1)}};
  }
  if (plane && table.Has(kX) && table.Has(kY))
    return {surface, {*table.Find("", "", kX), *table.Find("", "", kY)}};
  return NamedAxes(table, {.metric = surface.metric()});
}

void RequireLike(const Table& table, const Surface& own, const Surface& main) {
  if (own.names() == main.names()) return;
  throw BadInput(table.file_name(), ": has the columns ", absl::StrJoin(own.names(), ","),
                 ", but the main file has ", absl::StrJoin(main.names(), ","),
                 "; --crs with an EPSG code converts x and y to degrees");
}

}  // namespace relocus::io
