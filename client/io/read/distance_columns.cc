#include "client/io/read/distance_columns.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "absl/strings/ascii.h"

namespace relocus::io {
namespace {

// Those of QGIS, QNEAT3, ORS Tools, ArcGIS and r5r are among them. A dBASE file keeps ten letters.
constexpr Table::Names kDistance = {"distance",
                                    "dist",
                                    "*distance",
                                    "cost",
                                    "length",
                                    "km",
                                    "miles",
                                    "meters",
                                    "metres",
                                    "traveltime",
                                    "duration",
                                    "minutes",
                                    "*km",
                                    "totalcost",
                                    "*cost",
                                    "totaltraveltime|totaltrav|totalminutes|totalminu|totaltime",
                                    "totalwalktime|totaltrucktraveltime",
                                    "totalkilometers|totalkilo|totalmeters|totallength|totalleng",
                                    "totalmiles|totalmile",
                                    "neardist",
                                    "traveltimep50",
                                    "distance*|entfernung|distanz|distancia|distanza|afstand",
                                    "duration*|traveltime*|drivetime*|fahrzeit|duree"};
constexpr Table::Names kFrom = {
    "from",     "origin",
    "source",   "fromid",
    "originid", "originname",
    "inputid",  "originoid|infid|incidentid|incidentoid|von|origine|origen"};
constexpr Table::Names kTo = {"to",
                              "destination",
                              "target",
                              "toid",
                              "destinationid",
                              "destinationname",
                              "targetid",
                              "destinationoid|destinatio|destid|nearfid|facilityoid|nach|destino"};
constexpr Table::Names kClient = {"client", "customer", "clientid", "customerid"};
constexpr Table::Names kSite = {"site",    "facility", "depot",     "store",
                                "station", "siteid",   "facilityid"};

bool NamesEnds(const Table& table) {
  return (table.Has(kFrom) || table.Has(kClient)) && (table.Has(kTo) || table.Has(kSite));
}

bool IsDistanceCell(absl::string_view text) {
  const std::optional<Numeral> numeral = ParseNumeral(text);
  return numeral ? numeral->value >= 0 : IsMissing(text) || IsInfinity(text);
}

absl::string_view Head(const Table& table, int column) {
  return table.has_header() ? table.heading(column) : table.cell(0, column);
}

// Below the header, if there is one, and perhaps after the names of the rows.
bool IsBareSquare(const Table& table) {
  return table.row_count() >= 3 && (HasZeroDiagonal(table, 0, 0) || HasZeroDiagonal(table, 0, 1));
}

// The names of the columns head the rows too. A triangle may lack one at each end.
bool HasSameNames(const Table& table) {
  const int first = table.has_header() ? 0 : 1;
  const int size = table.column_count() - 1;
  if (size < 2 || std::abs(table.row_count() - first - size) > 1) return false;
  NameIndex rows;
  for (int row = first; row < table.row_count(); ++row) rows.Add(table.cell(row, 0));
  NameIndex columns;
  for (int column = 1; column <= size; ++column) columns.Add(Head(table, column));
  const int common = std::ranges::count_if(
      columns.names(), [&](const std::string& name) { return rows.Find(name) >= 0; });
  return rows.size() == table.row_count() - first && columns.size() == size &&
         ((common == size && rows.size() == size) ||
          (table.has_header() && common > 1 && common + 1 >= size));
}

}  // namespace

bool NamesPairs(const Table& table) {
  return NamesEnds(table) ||
         (table.column_count() == 3 && table.Is(2, kDistance) && !table.Is(1, kDistance));
}

bool NamesTrips(const Table& table) { return NamesEnds(table) && table.Has(kDistance); }

bool HasZeroDiagonal(const Table& table, int top, int left) {
  const int size = table.row_count() - top;
  if (size != table.column_count() - left) return false;
  const auto zero = [&](int row, int column) {
    return table.IsNumber(row, column) && ParseNumeral(table.cell(row, column))->value == 0;
  };
  bool diagonal = true;
  bool leading = true;
  for (int i = 0; i < size; ++i) {
    diagonal = diagonal && zero(top + i, left + i);
    leading =
        leading && zero(top + i, left) && (i == 0 || table.cell(top + i, left + size - i).empty());
  }
  return diagonal || leading;
}

bool IsCorner(absl::string_view text) {
  const Heading corner(text);
  const auto matches = [&](absl::string_view pattern) { return corner.Matches(pattern); };
  return corner.key().empty() ||
         corner.Matches(
             "*id|name|index|rowlabels|unnamed*|zone|node|fromto|od|*matrix|~from|~origin") ||
         (text.size() > 1 && IsUnit(text)) || std::ranges::any_of(kDistance, matches) ||
         std::ranges::any_of(kClient, matches);
}

std::vector<int> SquareColumns(const Table& table) {
  if (!table.has_header() || table.column_count() < 4 || NamesEnds(table)) return {};
  std::vector<int> words;
  std::vector<int> columns = {0};
  for (int column = 0; column < table.column_count(); ++column) {
    const bool text = table.Holds(
        column, [](absl::string_view cell) { return !IsNumber(cell) && !IsDistanceCell(cell); });
    if (!text && table.Is(column, kDistance)) return {};
    if (text || column > 0) (text ? words : columns).push_back(column);
    if (!text && column == 0 && !IsCorner(table.heading(0))) columns.push_back(0);
  }
  const auto names =
      std::ranges::find_if(words, [&](int column) { return table.IsDistinct(column); });
  if (words.empty() || words == std::vector{0} || words.size() > 2 || columns.size() < 4) return {};
  // Numbers under a heading such as "id" name the rows.
  if (words[0] > 0 && columns[1] > 0) return columns;
  if (names == words.end()) return {};
  columns[0] = *names;
  return columns;
}

bool IsLong(const Table& table) {
  const auto numeric = [&](int column) {
    return IsDistanceCell(table.cell(table.FirstFilled(column), column));
  };
  // A frame that is square never becomes a table.
  if (NamesEnds(table) || table.is_frame()) return true;
  if (HasSameNames(table) || IsBareSquare(table) || !SquareColumns(table).empty()) return false;
  // A row of names has one name at most.
  if (table.column_count() >= 3 &&
      (table.First(kDistance, numeric) || !IsDistanceCell(table.cell(table.row_count() - 1, 1))))
    return table.First(kDistance, numeric) || table.column_count() == 3 || !numeric(1);
  if (table.column_count() != 3) return false;
  // Each client of a long table has several rows, and sites are not numbered with fractions.
  const auto whole = [](absl::string_view text) {
    return !IsNumber(text) || ParseNumeral(text)->value == std::floor(ParseNumeral(text)->value);
  };
  return !Head(table, 0).empty() &&
         !(table.has_header() && table.IsDistinct(0) && table.row_count() > 1) &&
         table.Holds(1, whole);
}

bool IsUnlabelled(const Table& table) {
  // Any list of things may begin with an id.
  const bool labelled = IsCorner(Head(table, 0)) &&
                        !Heading(Head(table, 0)).Matches("*id|name|index|client|customer");
  return !labelled && !HasSameNames(table) && !IsBareSquare(table) && !IsLong(table);
}

bool HoldsDistances(const Table& table) {
  if (table.Has(kDistance) || IsBareSquare(table) || HasSameNames(table) ||
      !SquareColumns(table).empty())
    return true;
  // Two columns of numbers are more likely to be a position.
  const int least = Head(table, 0).empty() ? 3 : 4;
  const int first = table.has_header() ? 0 : 1;
  if (table.column_count() < least || table.row_count() == first || !table.IsDistinct(0, first) ||
      (!table.has_header() && (table.IsNumber(0, 0) || !IsCorner(table.cell(0, 0)))))
    return false;
  for (int column = 1; column < table.column_count(); ++column) {
    if (!table.IsNumber(first, column) && !IsDistanceCell(table.cell(first, column))) return false;
    if (least == 4 && table.has_header() && !table.Holds(column, IsDistanceCell)) return false;
  }
  return true;
}

LongColumns FindLongColumns(const Table& table, const DistanceColumns& chosen) {
  LongColumns found = {.apart = table.Has(kClient) && table.Has(kSite)};
  found.roles = found.apart || !chosen.from.empty() || !chosen.to.empty();
  found.demand = table.Find(chosen.demand, "--weight-column",
                            chosen.find_demand ? Table::Names{"demand", "weight"} : Table::Names{});
  auto distance = table.Find(chosen.distance, "--distance-column", kDistance);
  if (distance && chosen.distance.empty())
    found.other_distance = table.First(kDistance, [&](int column) {
      return column != distance && !table.Is(column, {"entrycost|exitcost|networkcost"});
    });
  if (!distance && table.column_count() == 3) distance = 2;
  if (!distance) table.Lacks("distance", "--distance-column");
  auto from = table.Find(chosen.from, "--from-column", table.Has(kClient) ? kClient : kFrom);
  auto to = table.Find(chosen.to, "--to-column", table.Has(kSite) ? kSite : kTo);
  std::vector<int> others;
  for (int column = 0; column < table.column_count(); ++column) {
    const bool row_numbers = table.has_header() && table.heading(column).empty();
    if (column != distance && column != from && column != to && column != found.demand &&
        !row_numbers && !table.Is(column, {"demand", "weight"}))
      others.push_back(column);
  }
  if (others.size() == (from ? 0 : 1) + (to ? 0 : 1)) {
    if (!from) from = others.front();
    if (!to) to = others.back();
  }
  if (!from) table.Lacks("from", "--from-column");
  if (!to) table.Lacks("to", "--to-column");
  if (from == to || from == distance || to == distance)
    throw BadInput(table.file_name(), ": from, to and distance must be three columns");
  std::tie(found.from, found.to, found.distance) = std::tie(*from, *to, *distance);
  return found;
}

double ReadDistance(const Table& table, int row, int column) {
  const absl::string_view text = table.cell(row, column);
  if ((text.empty() || !absl::ascii_isdigit(text[0])) && (IsMissing(text) || IsInfinity(text)))
    return HUGE_VAL;
  const double distance = *table.Number(row, column);
  if (distance < 0 || distance > 1e15)
    table.Refuse(row, column, "is not a distance from 0 to 1e15");
  return distance;
}

}  // namespace relocus::io
