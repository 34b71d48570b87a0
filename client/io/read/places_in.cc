#include "client/io/read/places_in.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/io/gis/reference_system.h"
#include "client/io/read/georeference.h"
#include "client/io/read/strays.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"

namespace relocus::io {
namespace {

constexpr double kMostNumber = 1e15;
// These name the rows if no two of their cells are the same.
constexpr Table::Names kOtherIds = {
    "~name|nom|nome|nombre|naam|navn|nazwa|bezeichnung|название|名称|rowlabels",
    "town|city|village|place|depot|store|customer|client|ort|ville|ciudad",
    "geoid*|objectid|~id|fid"};

Axes AxesOf(const Table& table, const PlaceColumns& columns, const PlaceRules& rules,
            Notes& notes) {
  const bool features = rules.like != nullptr && table.HasAll(rules.like->surface.names());
  if (rules.by_name && !NamesPosition(table) && !columns.choose_position() && !features) return {};
  if (rules.like == nullptr) return FindAxes(table, columns, notes);
  if (!rules.like->surface.placed()) return {};
  return FindAxesLike(table, rules.like->surface, Middle(rules.like->positions));
}

std::optional<int> FindId(const Table& table, const PlaceColumns& columns, const Axes& axes,
                          const PlaceRules& rules) {
  if (table.has_header() || !columns.id.empty()) {
    const auto id = table.Find(columns.id, columns.has_flags ? "--id-column" : "",
                               {"name", "id", "site", "station", "facility", "label"});
    if (id) return id;
    const auto other = table.First(kOtherIds, [&](int column) { return table.IsDistinct(column); });
    return other || !table.is_frame() ? other : Table::kIndex;
  }
  const bool taken =
      std::ranges::count(axes.columns, 0) + std::ranges::count(rules.needed, 0) > 0 ||
      columns.weight == "1";
  return taken || IsTime(table, 0, 0) ? std::nullopt : std::optional(0);
}

// A coordinate of one axis. In degrees it may have minutes, and a compass letter, which may stand
// in the next column.
class CoordinateColumn {
 public:
  CoordinateColumn(const Table& table, const Axes& axes, int c)
      : table_(table),
        column_(axes.columns[c]),
        earth_(axes.surface.earth()),
        letters_(axes.surface.AxisOf(c) == 0 ? "ns" : "ew") {
    const auto is_letter = [&](absl::string_view text) {
      return text.size() == 1 && absl::StrContains(letters_, absl::ascii_tolower(text[0]));
    };
    lettered_ = earth_ && column_ + 1 < table.column_count() &&
                table.Holds(column_ + 1, is_letter) &&
                (table.heading(column_ + 1).empty() ||
                 table.Is(column_ + 1, {"ns|ew|*dir|*direction|*hem|*hemisphere|*ref|~ns|~ew"}));
  }

  std::optional<double> Read(int row) const {
    std::optional<Angle> angle = earth_ ? ParseAngle(table_.cell(row, column_)) : std::nullopt;
    if (!angle) return table_.Number(row, column_);
    if (lettered_ && !table_.Missing(row, column_ + 1)) {
      angle->compass = absl::ascii_tolower(table_.cell(row, column_ + 1)[0]);
      if (angle->compass == letters_[1]) angle->degrees = -std::abs(angle->degrees);
    }
    if (angle->compass != 0 && !absl::StrContains(letters_, angle->compass))
      table_.Refuse(row, column_,
                    "has the compass letter of the other coordinate; check for swapped columns");
    return angle->degrees;
  }

 private:
  const Table& table_;
  int column_;
  bool earth_;
  absl::string_view letters_;  // The second is negative.
  bool lettered_ = false;
};

// Unknown if a coordinate is missing.
Position ReadPosition(const std::vector<CoordinateColumn>& columns, int row,
                      const Surface& surface) {
  Position position = surface.Origin();
  bool known = !columns.empty();
  for (int c = 0; c < columns.size(); ++c) {
    const std::optional<double> value = columns[c].Read(row);
    known = known && value;
    position.axis(surface.AxisOf(c)) = value.value_or(0) + 0.0;  // Minus zero becomes zero.
  }
  return known ? position : Position::Unknown();
}

void CheckRanges(const Places& places, const Axes& axes) {
  const bool earth = places.surface.earth();
  for (int c = 0; c < axes.columns.size(); ++c) {
    const int axis = axes.surface.AxisOf(c);
    const double most = !earth ? kMostNumber : axis == 0 ? 90 : 360;
    std::vector<int> beyond;
    for (int i = 0; i < places.size(); ++i) {
      if (std::abs(places.positions[i].axis(axis)) > most) beyond.push_back(places.rows[i]);
    }
    places.table.RefuseAll(beyond, axes.columns[c],
                           !earth ? "is beyond 1e15"
                                  : absl::StrCat("is not a ", axis == 0 ? "latitude" : "longitude",
                                                 " from ", -most, " to ", most),
                           !earth ? ""
                                  : "check for swapped columns, give the EPSG code of a projection "
                                    "to --crs, or leave stray rows out with --drop-strays");
  }
}

std::string Describe(const Places& places, const Axes& axes, const std::string& system,
                     std::optional<int> weight) {
  std::string text = absl::StrCat(places.table.file_name(), ": ", Count(places.size(), "row"));
  for (size_t c = 0; c < axes.columns.size(); ++c) {
    absl::StrAppend(&text,
                    c == 0                         ? ", placed by "
                    : c + 1 == axes.columns.size() ? " and "
                                                   : ", ",
                    Quoted(places.table.name(axes.columns[c])));
  }
  if (!system.empty() && system != kDegrees)
    absl::StrAppend(&text, ", converted from ", system, " to degrees");
  else if (places.surface.earth() && !axes.surface.earth())
    text += " as degrees";
  else if (axes.surface.placed() && !axes.surface.earth())
    text += axes.columns.size() == 2 ? " in a plane" : " as they are, unscaled";
  return absl::StrCat(text, weight ? ", weighed by " + Quoted(places.table.name(*weight)) : "",
                      ".");
}

}  // namespace

double ReadWeight(const Table& table, int row, int column) {
  const std::optional<double> weight = table.Number(row, column);
  if (!weight || *weight < 0 || *weight > kMostNumber)
    table.Refuse(row, column, "is not a number from 0 to 1e15");
  if (ParseNumeral(table.cell(row, column))->doubtful == ',' && table.Doubtful(column))
    table.Refuse(row, column,
                 "may have a thousands separator; say which with --decimal-mark point or comma");
  return *weight;
}

std::vector<double> ReadAmounts(const Places& places, int column, bool has_flags, Notes& notes) {
  const Table& table = places.table;
  std::vector<int> blank;
  std::ranges::copy_if(places.rows, std::back_inserter(blank),
                       [&](int row) { return table.Missing(row, column); });
  table.RefuseAll(blank, column, "is not a number",
                  has_flags ? absl::StrCat("fill it in, or leave such rows out with --where ",
                                           Quoted(table.name(column) + ">=0"))
                            : "");
  std::vector<double> amounts(places.size());
  for (int i = 0; i < places.size(); ++i) amounts[i] = ReadWeight(table, places.rows[i], column);
  table.NoteThousands({column}, notes);
  if (!table.geometry() || !table.geometry()->multipoints) return amounts;
  for (int first = 0, end = 0; first < places.size(); first = end) {
    while (end < places.size() && places.line(end) == places.line(first)) ++end;
    for (int i = first; i < end; ++i) amounts[i] /= end - first;
  }
  notes.facts.push_back(absl::StrCat(table.file_name(),
                                     ": the points of a MultiPoint share its weight equally, in ",
                                     Quoted(table.name(column)), "."));
  return amounts;
}

Places ReadPlaces(Table table, const PlaceColumns& columns, const PlaceRules& rules, Notes& notes) {
  const Axes axes = AxesOf(table, columns, rules, notes);
  const auto weight = table.Find(columns.weight, columns.has_flags ? "--weight-column" : "", {});
  const auto id = FindId(table, columns, axes, rules);

  if (id) table.NoteNaming(*id, notes);

  Places places{std::move(table), id, axes.surface};
  places.weight_column = weight;
  const Table& cells = places.table;
  std::vector<CoordinateColumn> coordinates;
  coordinates.reserve(axes.columns.size());
  for (int c = 0; c < axes.columns.size(); ++c) coordinates.emplace_back(cells, axes, c);
  std::vector<int> left_out;
  places.positions.reserve(cells.row_count());
  for (int row = 0; row < cells.row_count(); ++row) {
    if (!rules.idle.empty() && rules.idle[row]) continue;
    Position position = ReadPosition(coordinates, row, axes.surface);
    if ((!position.known() && !rules.by_name) ||
        std::ranges::any_of(rules.needed, [&](int column) { return cells.Missing(row, column); })) {
      left_out.push_back(cells.line(row));
      continue;
    }
    places.rows.push_back(row);
    places.positions.push_back(std::move(position));
  }
  const char* const what = rules.needed.empty() ? "position"
                           : rules.by_name      ? "time"
                                                : "position or no time";
  if (places.rows.empty()) throw BadInput(cells.file_name(), ": every row has no ", what);
  if (!left_out.empty()) {
    notes.warnings.push_back(absl::StrCat(cells.file_name(), ": left out ",
                                          Count(left_out.size(), "row"), " with no ", what, ": ",
                                          cells.row_names().List(left_out)));
  }
  const std::string system = Georeference(places, axes, rules, notes);
  if (rules.like != nullptr && places.surface.placed())
    RequireLike(cells, places.surface, rules.like->surface);
  if (places.surface.earth() &&
      (columns.metric.norm != Metric::kUsual || columns.metric.rounding != Metric::kExact))
    throw BadInput("--norm and --rounding do not apply to latitude and longitude");
  if (!rules.drop_strays) CheckRanges(places, axes);
  if (!rules.by_name) HandleStrays(places, rules, notes);
  if (rules.drop_strays) CheckRanges(places, axes);

  places.weights.assign(places.size(), 1);
  notes.facts.push_back(Describe(places, axes, system, weight));
  if (weight) places.weights = ReadAmounts(places, *weight, columns.has_flags, notes);
  if (!axes.surface.earth()) cells.NoteThousands(axes.columns, notes);
  return places;
}

}  // namespace relocus::io
