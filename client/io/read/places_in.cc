#include "client/io/read/places_in.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/match.h"
#include "client/io/read/strays.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"

namespace relocus::io {
namespace {

constexpr double kMostNumber = 1e15;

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
  if (table.has_header() || !columns.id.empty())
    return table.Find(columns.id, columns.has_flags ? "--id-column" : "",
                      {"name", "id", "site", "station", "facility", "label"});
  const bool taken =
      std::ranges::count(axes.columns, 0) + std::ranges::count(rules.needed, 0) > 0 ||
      columns.weight == "1";
  return taken || IsTime(table, 0, 0) ? std::nullopt : std::optional(0);
}

// Unknown if a coordinate is missing.
Position ReadPosition(const Table& table, int row, const Axes& axes) {
  Position position = axes.surface.Origin();
  bool known = !axes.columns.empty();
  for (int c = 0; c < axes.columns.size(); ++c) {
    const std::optional<double> value = table.Number(row, axes.columns[c]);
    known = known && value;
    position.axis(axes.surface.AxisOf(c)) = value.value_or(0) + 0.0;  // Minus zero becomes zero.
  }
  return known ? position : Position::Unknown();
}

void CheckRanges(const Places& places, const Axes& axes) {
  for (int i = 0; i < places.size(); ++i) {
    for (int c = 0; c < axes.columns.size() && places.positions[i].known(); ++c) {
      const double size = std::abs(places.positions[i].axis(axes.surface.AxisOf(c)));
      if (size <= (!axes.surface.earth() ? kMostNumber : c == 0 ? 90 : 360)) continue;
      places.table.Refuse(places.rows[i], axes.columns[c],
                          !axes.surface.earth() ? "is beyond 1e15"
                          : c == 0 ? "is not a latitude from -90 to 90; check for swapped columns, "
                                     "or leave stray rows out with --drop-strays"
                                   : "is not a longitude from -360 to 360");
    }
  }
}

std::string Describe(const Places& places, const Axes& axes, std::optional<int> weight) {
  std::string text = absl::StrCat(places.table.file_name(), ": ", Count(places.size(), "row"));
  for (size_t c = 0; c < axes.columns.size(); ++c) {
    absl::StrAppend(&text,
                    c == 0                         ? ", placed by "
                    : c + 1 == axes.columns.size() ? " and "
                                                   : ", ",
                    Quoted(places.table.name(axes.columns[c])));
  }
  if (axes.surface.placed() && !axes.surface.earth())
    text += axes.columns.size() == 2 ? " in a plane" : " as they are, unscaled";
  return absl::StrCat(text, weight ? ", weighed by " + Quoted(places.table.name(*weight)) : "",
                      ".");
}

}  // namespace

double ReadWeight(const Table& table, int row, int column, bool decimal_commas) {
  const std::optional<double> weight = table.Number(row, column);
  if (!weight || *weight < 0 || *weight > kMostNumber)
    table.Refuse(row, column, "is not a number from 0 to 1e15");
  if (MayBeThousands(table.cell(row, column), decimal_commas ? "." : ","))
    table.Refuse(row, column, "may have a thousands separator; write numbers without one");
  return *weight;
}

Places ReadPlaces(Table table, const PlaceColumns& columns, const PlaceRules& rules, Notes& notes) {
  const Axes axes = AxesOf(table, columns, rules, notes);
  const auto weight = table.Find(columns.weight, columns.has_flags ? "--weight-column" : "", {});
  const auto id = FindId(table, columns, axes, rules);

  Places places{std::move(table), id, axes.surface};
  const Table& cells = places.table;
  std::vector<int> left_out;
  places.positions.reserve(cells.row_count());
  for (int row = 0; row < cells.row_count(); ++row) {
    Position position = ReadPosition(cells, row, axes);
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
                                          ListLines(left_out)));
  }
  if (!rules.drop_strays) CheckRanges(places, axes);
  if (!rules.by_name) HandleStrays(places, rules, notes);
  if (rules.drop_strays) CheckRanges(places, axes);

  const bool decimal_commas =
      weight && !axes.columns.empty() && std::ranges::any_of(places.rows, [&](int row) {
        return absl::StrContains(cells.cell(row, axes.columns[0]), ',');
      });
  places.weights.assign(places.size(), 1);
  for (int i = 0; weight && i < places.size(); ++i)
    places.weights[i] = ReadWeight(cells, places.rows[i], *weight, decimal_commas);
  notes.facts.push_back(Describe(places, axes, weight));
  for (size_t c = 0; c < axes.columns.size() && !axes.surface.earth(); ++c)
    cells.WarnOfThousands(axes.columns[c], ",", notes);
  return places;
}

}  // namespace relocus::io
