#include "client/io/read/axes.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/str_join.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"

namespace relocus::io {
namespace {

constexpr Table::Names kLatitude = {"latitude", "lat", "*latitude", "*lat"};
constexpr Table::Names kLongitude = {"longitude",  "lon",  "lng",  "long",
                                     "*longitude", "*lon", "*lng", "*long"};
constexpr Table::Names kX = {"x", "posx", "easting", "xcoord"};
constexpr Table::Names kY = {"y", "posy", "northing", "ycoord"};

// The numbers among the first rows of a column.
struct Numbers {
  bool mostly = false;
  bool fractions = false;
  double largest = 0;
  double first = 0;

  Numbers(const Table& table, int column) {
    int count = 0;
    for (int row = 0; row < table.sample_size(); ++row) {
      if (!table.IsNumber(row, column)) continue;
      const double value = *table.Number(row, column);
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
    if (left.fractions && right.fractions && IsPlainNumber(table, 0, column)) return column;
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
  if (columns.x.empty() && columns.y.empty()) {
    const auto latitude = table.Find(columns.latitude, flag("--latitude-column"), kLatitude);
    const auto longitude = table.Find(columns.longitude, flag("--longitude-column"), kLongitude);
    if (latitude && longitude) return {Surface::Earth(), {*latitude, *longitude}};
    if (latitude) table.Lacks("longitude", flag("--longitude-column"));
    if (longitude || !(table.Has(kX) || table.Has(kY)))
      table.Lacks("latitude", flag("--latitude-column"));
  }
  const auto x = table.Find(columns.x, flag("--x-column"), kX);
  const auto y = table.Find(columns.y, flag("--y-column"), kY);
  if (!x) table.Lacks("x", flag("--x-column"));
  if (!y) table.Lacks("y", flag("--y-column"));
  return {Surface::Plane(columns.metric), {*x, *y}};
}

}  // namespace

bool NamesPosition(const Table& table) { return table.Has(kLatitude) || table.Has(kX); }

Axes FindAxes(const Table& table, const PlaceColumns& columns, Notes& notes) {
  Axes axes = table.has_header() || columns.choose_position()
                  ? NamedAxes(table, columns)
                  : GuessAxes(table, columns.metric, notes);
  if (std::set(axes.columns.begin(), axes.columns.end()).size() < axes.columns.size())
    throw BadInput(table.file_name(), ": two coordinates cannot be one column");
  if (axes.surface.earth() &&
      (columns.metric.norm != Metric::kUsual || columns.metric.rounding != Metric::kExact))
    throw BadInput("--norm and --rounding do not apply to latitude and longitude");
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
    const bool swapped =
        !plane && surface.Distance({right, left}, middle) < surface.Distance({left, right}, middle);
    return {surface, {column + (swapped ? 1 : 0), column + (swapped ? 0 : 1)}};
  }
  if (plane && table.Has(kX) && table.Has(kY))
    return {surface, {*table.Find("", "", kX), *table.Find("", "", kY)}};
  Axes axes = NamedAxes(table, {});
  if (axes.surface.names() == surface.names()) return axes;
  throw BadInput(table.file_name(), ": has the columns ", absl::StrJoin(axes.surface.names(), ","),
                 ", but the main file has ", absl::StrJoin(surface.names(), ","));
}

}  // namespace relocus::io
