#include "client/io/read/geometry_in.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "client/io/gis/reference_system.h"
#include "client/io/read/axes.h"
#include "client/io/read/distance_columns.h"
#include "client/io/table/text.h"
#include "client/io/table/time_text.h"

namespace relocus::io {
namespace {

constexpr absl::string_view kFlag = "--position-column";

Table Joined(const Layer& layer, bool in_front, Notes& notes) {
  const Table& rows = layer.table;
  const Shapes& shapes = *layer.shapes;
  if (const auto& misfit = shapes.misfit())
    throw BadInput(rows.file_name(), ", ",
                   in_front && !rows.is_frame() ? absl::StrCat("feature ", rows.line(misfit->first))
                                                : rows.RowName(misfit->first),
                   ": is a ", misfit->second,
                   ", which has no one position; points and polygons can be read");
  // A few slips do not make a plane of it. The geometry of a frame is one, unless it has a system.
  const size_t beyond = std::ranges::count_if(shapes.points(), [](Shapes::Point at) {
    return std::max(std::abs(at[0]), std::abs(at[1])) > 360;
  });
  const bool degrees = 2 * beyond <= shapes.points().size() && !(in_front && rows.is_frame());
  const int first = in_front ? 0 : rows.column_count();
  const int shift = in_front ? 2 : 0;
  std::vector<std::string> cells(rows.column_count() + 2);
  cells[first] = degrees ? "longitude" : "x";
  cells[first + 1] = degrees ? "latitude" : "y";
  for (int c = 0; c < rows.column_count(); ++c) cells[shift + c] = std::string(rows.heading(c));
  Table table(rows.file_name(), cells);
  table.SetFrameLike(rows, shift);
  for (int row = 0; row < rows.row_count(); ++row) {
    for (int c = 0; c < rows.column_count(); ++c) cells[shift + c] = std::string(rows.cell(row, c));
    cells[first] = cells[first + 1] = "";
    if (shapes.PointsOf(row).empty()) table.AddRow(cells, rows.line(row));
    for (const Shapes::Point& point : shapes.PointsOf(row)) {
      // The zeros show that the point is a decimal one.
      for (const int c : {0, 1})
        cells[first + c] = Exact(point[c]) +
                           (DecimalsOf(Exact(point[c])) == 3 && std::abs(point[c]) >= 1 ? "0" : "");
      table.AddRow(cells, rows.line(row));
    }
  }
  table.set_geometry({first, layer.crs, table.row_count() > rows.row_count()});
  if (shapes.polygons() > 0)
    notes.facts.push_back(absl::StrCat(rows.file_name(), ": took the centroid of ",
                                       Count(shapes.polygons(), "polygon"), "."));
  return table;
}

void ReadWellKnown(Layer& layer, int column) {
  const Table& table = layer.table;
  for (int row = 0; row < table.row_count(); ++row) {
    absl::string_view text = table.cell(row, column);
    if (const std::string crs = ConsumeSrid(text); !crs.empty()) {
      if (!layer.crs.empty() && crs != layer.crs)
        table.Refuse(row, column, "has another SRID than the rows before it");
      layer.crs = crs;
    }
    if (!table.Missing(row, column) &&
        !layer.shapes->AddWellKnown(absl::StrReplaceAll(text, {{"\u00A0", " "}})))
      table.Refuse(row, column, "is not a geometry that can be read");
    layer.shapes->EndRow();
  }
}

// "40.9, -4.2", "40,9; -4,2", "40°54'N 4°14'W", or such a pair in brackets at the end of an
// address.
std::optional<std::array<Angle, 2>> ParsePair(absl::string_view text) {
  if (const size_t open = text.find_last_of("([");
      open != absl::string_view::npos && text.find_last_of(")]") == text.size() - 1)
    text = text.substr(open + 1, text.size() - open - 2);
  const size_t letter = text.find_first_of("NSEW", 1);
  for (const size_t at : {text.find(';'), text.find(", "), text.find(','), text.find('/'), letter,
                          letter - 1, text.find(' ')}) {
    if (at >= text.size()) continue;
    const absl::string_view left = Trim(text.substr(0, at + (at == letter ? 1 : 0)));
    const absl::string_view right = Trim(text.substr(at + 1));
    const std::optional<Angle> first = ParseAngle(left);
    const std::optional<Angle> second = ParseAngle(right);
    if (first && second && (first->compass == 0) == (second->compass == 0))
      return std::array{*first, *second};
  }
  return std::nullopt;
}

// Unlike "1,5" or "3 4", which may be anything.
bool HoldsPosition(absl::string_view text) {
  ConsumeSrid(text);
  if (IsWellKnown(text)) return true;
  const auto pair = IsNumber(text) || ParseTime(text) ? std::nullopt : ParsePair(text);
  return pair && std::ranges::all_of(*pair, [](const Angle& angle) {
           return angle.compass != 0 || angle.degrees != std::floor(angle.degrees);
         });
}

std::optional<int> FindByContent(const Table& table) {
  std::vector<int> found;
  for (int column = 0; column < table.column_count(); ++column) {
    const int first = table.FirstFilled(column);
    const auto holds = [&](int row) {
      return row < table.row_count() && HoldsPosition(table.cell(row, column));
    };
    if (holds(first) || holds(first + 1) || holds(first + 2)) found.push_back(column);
  }
  // The places of a square table of distances may be named by their coordinates.
  if (found == std::vector{0} && HoldsPosition(table.heading(1))) return std::nullopt;
  if (found.size() > 1)
    throw BadInput(table.file_name(), ": ", Quoted(table.name(found[0])), " and ",
                   Quoted(table.name(found[1])), " both hold positions; give one to ", kFlag);
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

// By the header, or else by a value that is no latitude.
PairOrder OrderOf(const Table& table, int column,
                  const std::vector<std::optional<std::array<Angle, 2>>>& pairs) {
  const std::string name = Plain(table.heading(column));
  const size_t latitude = name.find("lat");
  const size_t longitude = std::min(name.find("lon"), name.find("lng"));
  if (std::max(latitude, longitude) != std::string::npos)
    return latitude < longitude ? PairOrder::kLatitudeFirst : PairOrder::kLongitudeFirst;
  std::array<size_t, 2> beyond{};
  size_t count = 0;
  for (const auto& pair : pairs) {
    if (!pair || (*pair)[0].compass != 0) continue;
    ++count;
    for (const int c : {0, 1}) beyond[c] += std::abs((*pair)[c].degrees) > 90 ? 1 : 0;
  }
  if (count == 0) return PairOrder::kLatitudeFirst;
  // Eastings come first, and neither they nor northings are latitudes.
  return 2 * beyond[0] > count || beyond[0] > beyond[1] + count / 10 ? PairOrder::kLongitudeFirst
         : beyond[1] > beyond[0] + count / 10                        ? PairOrder::kLatitudeFirst
                                                                     : PairOrder::kUnknown;
}

void ReadPairs(Layer& layer, int column, PairOrder order, Notes& notes) {
  const Table& table = layer.table;
  std::vector<std::optional<std::array<Angle, 2>>> pairs(table.row_count());
  for (int row = 0; row < table.row_count(); ++row) {
    pairs[row] = ParsePair(table.cell(row, column));
    // An address that was not found has no brackets.
    if (!pairs[row] && !table.Missing(row, column) &&
        !absl::StrContains(table.cell(row, column), '\n'))
      table.Refuse(row, column, "is not a pair of coordinates");
  }
  if (order == PairOrder::kUnknown) order = OrderOf(table, column, pairs);
  if (order == PairOrder::kUnknown)
    notes.warnings.push_back(absl::StrCat(
        table.file_name(), ": ", Quoted(table.name(column)),
        " is read as latitude and then longitude; --position-order latlon or lonlat settles that"));
  for (int row = 0; row < table.row_count(); ++row) {
    if (const auto& pair = pairs[row]) {
      const auto eastward = [&](int c) {
        return (*pair)[c].compass == 'e' || (*pair)[c].compass == 'w';
      };
      const bool lettered = (*pair)[0].compass != 0;
      if (lettered && eastward(0) == eastward(1))
        table.Refuse(row, column, "is not a latitude and a longitude");
      const int x = (lettered ? eastward(0) : order == PairOrder::kLongitudeFirst) ? 0 : 1;
      layer.shapes->AddPoint({(*pair)[x].degrees, (*pair)[1 - x].degrees});
    }
    layer.shapes->EndRow();
  }
}

}  // namespace

std::string ConsumeSrid(absl::string_view& text) {
  const size_t end = text.find(';');
  if (!absl::StartsWithIgnoreCase(text, "srid=") || end == absl::string_view::npos) return "";
  const std::optional<std::string> code = ParseCrsCode(text.substr(5, end - 5));
  text.remove_prefix(end + 1);
  return code.value_or("");
}

Table WithCoordinates(Layer layer, Notes& notes) {
  if (!layer.shapes || NamesTrips(layer.table)) return std::move(layer.table);
  return Joined(layer, /*in_front=*/true, notes);
}

Table SplitPositions(Table table, const std::string& chosen, PairOrder order, Notes& notes) {
  std::optional<int> column = table.Find(chosen, kFlag, {});
  if (!column && (table.geometry() || NamesPosition(table) || NamesTrips(table))) return table;
  if (!column) column = FindByContent(table);
  if (!column) return table;
  if (HoldsPosition(table.heading(*column))) table.DemoteHeader();
  Layer layer = {std::move(table)};
  const Table& rows = layer.table;
  layer.shapes.emplace(rows.file_name());
  const bool well_known = !rows.Holds(*column, [](absl::string_view text) {
    ConsumeSrid(text);
    return !IsWellKnown(text);
  });
  well_known ? ReadWellKnown(layer, *column) : ReadPairs(layer, *column, order, notes);
  notes.facts.push_back(absl::StrCat(rows.file_name(), ": took the positions from ",
                                     Quoted(rows.name(*column)), "."));
  return Joined(layer, /*in_front=*/false, notes);
}

}  // namespace relocus::io
