#include "client/io/roads/edge_ends.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/io/gis/reference_system.h"
#include "client/io/read/geometry_in.h"
#include "client/io/read/georeference.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Pair = std::array<int, 2>;

// The likeliest first. OSMnx may have from and to beside u and v, and then the other way round.
constexpr auto kEnds = std::to_array<std::array<absl::string_view, 2>>({{"u", "v"},
                                                                        {"from", "to"},
                                                                        {"source", "target"},
                                                                        {"start", "end"},
                                                                        {"origin", "destination"},
                                                                        {"source", "destination"},
                                                                        {"source", "dest"},
                                                                        {"origin", "dest"},
                                                                        {"orig", "dest"},
                                                                        {"src", "dst"},
                                                                        {"src", "tgt"},
                                                                        {"start", "stop"},
                                                                        {"begin", "end"},
                                                                        {"tail", "head"},
                                                                        {"init", "term"},
                                                                        {"von", "nach"},
                                                                        {"a", "b"},
                                                                        {"f", "t"},
                                                                        {"o", "d"},
                                                                        {"i", "j"},
                                                                        {"0", "1"},
                                                                        {"1", "2"}});
constexpr Table::Names kNode = {"", "node", "nodeid", "id", "name", "vertex", "junction", "point"};
constexpr Table::Names kLatitude = {"lat", "latitude"};
constexpr Table::Names kLongitude = {"lon", "lng", "long", "longitude"};
constexpr Table::Names kX = {"x", "xcoord", "easting"};
constexpr Table::Names kY = {"y", "ycoord", "northing"};

// Such as from_lat or lat1.
std::optional<int> FindOfEnd(const Table& table, absl::string_view end, Table::Names words) {
  for (const absl::string_view word : words) {
    if (word.empty() && absl::ascii_isdigit(end[0])) continue;
    if (const auto found =
            table.Find("", "", {absl::StrCat(end, word, "|", word, end, "|", end, "node", word)}))
      return found;
  }
  return std::nullopt;
}

std::optional<Pair> FindPair(const Table& table, Table::Names words) {
  for (const auto& [from, to] : kEnds) {
    const std::optional<int> first = FindOfEnd(table, from, words);
    const std::optional<int> second = FindOfEnd(table, to, words);
    if (first && second) return Pair{*first, *second};
  }
  return std::nullopt;
}

struct Coordinates {
  Pair north;
  Pair east;
  bool degrees = false;  // By their names.
};

std::optional<Coordinates> FindCoordinates(const Table& table) {
  for (const bool degrees : {true, false}) {
    const std::optional<Pair> north = FindPair(table, degrees ? kLatitude : kY);
    const std::optional<Pair> east = FindPair(table, degrees ? kLongitude : kX);
    if (north && east) return Coordinates{*north, *east, degrees};
    if (north || east) {
      const Pair found = north ? *north : *east;
      throw BadInput(table.file_name(), ": has ", Quoted(table.name(found[0])), " and ",
                     Quoted(table.name(found[1])), ", but not the other coordinate of both ends");
    }
  }
  return std::nullopt;
}

bool IsLine(absl::string_view text) {
  ConsumeSrid(text);
  return absl::StartsWithIgnoreCase(text, "linestring") ||
         absl::StartsWithIgnoreCase(text, "multilinestring");
}

std::optional<int> FindLines(const Table& table) {
  for (int column = 0; column < table.column_count(); ++column) {
    for (int row = 0; row < table.sample_size(); ++row) {
      if (IsLine(table.cell(row, column))) return column;
    }
  }
  return std::nullopt;
}

// Takes `mark`, and the space before it.
bool Consume(absl::string_view& text, absl::string_view mark) {
  text = absl::StripLeadingAsciiWhitespace(text);
  return absl::ConsumePrefix(&text, mark);
}

class LineReader {
 public:
  LineReader(const Table& table, std::optional<int> lines, std::optional<Coordinates> coordinates)
      : table_(table), lines_(lines), coordinates_(coordinates) {}

  EdgeLines Read(const FileOptions& files, Notes& notes) && {
    for (int row = 0; row < table_.row_count(); ++row) {
      lines_ ? AddLines(row) : AddEnds(row);
      rows_.resize(positions_.size(), row);
      row_ends_.push_back(ends_.size());
    }
    if (lines_ || !coordinates_->degrees) Convert(files, notes);
    std::vector<Spot> spots(positions_.size());
    for (size_t i = 0; i < spots.size(); ++i) {
      const Position& at = positions_[i];
      if (!(std::abs(at.north) <= 90 && std::abs(at.east) <= 360)) RefusePosition(i);
      spots[i] = {at.north, std::remainder(at.east, 360)};
    }
    return {std::move(spots), std::move(ends_), std::move(row_ends_)};
  }

 private:
  double Coordinate(int row, int column, absl::string_view letters) const {
    const std::optional<Angle> angle =
        coordinates_->degrees ? ParseAngle(table_.cell(row, column)) : std::nullopt;
    if (angle && angle->compass != 0 && !absl::StrContains(letters, angle->compass))
      table_.Refuse(row, column, "has the compass letter of the other coordinate");
    const std::optional<double> value = angle ? angle->degrees : table_.Number(row, column);
    if (!value) table_.Refuse(row, column, "is not a coordinate");
    return *value;
  }

  void AddEnds(int row) {
    for (const int end : {0, 1})
      positions_.push_back({Coordinate(row, coordinates_->north[end], "ns"),
                            Coordinate(row, coordinates_->east[end], "ew")});
    ends_.push_back(positions_.size());
  }

  // "(1 2, 3 4)", perhaps with heights.
  bool AddLine(absl::string_view& text) {
    if (!Consume(text, "(")) return false;
    const size_t close = text.find(')');
    if (close == absl::string_view::npos) return false;
    const size_t before = positions_.size();
    for (const absl::string_view point : absl::StrSplit(text.substr(0, close), ',')) {
      std::array<double, 4> values{};
      int count = 0;
      for (const absl::string_view word :
           absl::StrSplit(point, absl::ByAnyChar(" \t\n"), absl::SkipEmpty())) {
        if (count == values.size() || !absl::SimpleAtod(word, &values[count++])) return false;
      }
      if (count < 2 || !std::isfinite(values[0] + values[1])) return false;
      positions_.push_back({values[1], values[0]});
    }
    text.remove_prefix(close + 1);
    ends_.push_back(positions_.size());
    return positions_.size() >= before + 2;
  }

  void AddLines(int row) {
    const std::string spaced = absl::StrReplaceAll(table_.cell(row, *lines_), {{"\u00A0", " "}});
    absl::string_view text = spaced;
    if (const std::string crs = ConsumeSrid(text); !crs.empty()) {
      if (!own_crs_.empty() && crs != own_crs_)
        table_.Refuse(row, *lines_, "has another SRID than the rows before it");
      own_crs_ = crs;
    }
    bool read = IsLine(text);
    const bool several = absl::StartsWithIgnoreCase(text, "multi");
    text.remove_prefix(std::min(text.find('('), text.size()));
    read = read && (!several || Consume(text, "(")) && AddLine(text);
    while (read && several && Consume(text, ",")) read = AddLine(text);
    if (!read || (several && !Consume(text, ")")) || !text.empty())
      table_.Refuse(row, *lines_, "is not a line that can be read");
  }

  void Convert(const FileOptions& files, Notes& notes) {
    const std::string& name = table_.file_name();
    const size_t beyond = std::ranges::count_if(positions_, [](const Position& at) {
      return std::max(std::abs(at.north), std::abs(at.east)) > 360;
    });
    const bool small = 2 * beyond <= positions_.size();
    const std::string& crs = own_crs_.empty() ? files.crs : own_crs_;
    if (crs.empty()) {
      if (lines_ ? small : LooksLikeDegrees(positions_)) return;
      throw BadInput(name, ": its x and y are not plainly degrees; give their EPSG code to --crs",
                     small ? ", which is EPSG:4326 for degrees" : "");
    }
    if (crs == kDegrees) return;
    Conversion conversion = ToDegrees(crs, positions_, own_crs_.empty() ? "--crs" : name);
    // --crs may be meant for another file. Nothing on a map lies so near its origin.
    if (own_crs_.empty() && conversion.projected && small)
      return notes.facts.push_back(
          absl::StrCat(name, ": its positions are taken for degrees, since they are too small for ",
                       conversion.name, "."));
    notes.facts.push_back(absl::StrCat(name, ": converted from ", conversion.name, " to degrees."));
    if (!conversion.in_area)
      notes.warnings.push_back(
          absl::StrCat(name, ": lies outside the area of ", conversion.name,
                       "; check the code, the unit, and whether x and y are swapped"));
    positions_ = std::move(conversion.degrees);
  }

  [[noreturn]] void RefusePosition(size_t i) const {
    const bool north = !(std::abs(positions_[i].north) <= 90);
    table_.Refuse(rows_[i],
                  lines_ ? *lines_ : (north ? coordinates_->north : coordinates_->east)[i % 2],
                  "lies nowhere on the earth; check for swapped coordinates, and --crs");
  }

  const Table& table_;
  std::optional<int> lines_;
  std::optional<Coordinates> coordinates_;
  std::string own_crs_;
  std::vector<Position> positions_;
  std::vector<int> rows_;  // By position.
  std::vector<uint32_t> ends_;
  std::vector<uint32_t> row_ends_;
};

}  // namespace

std::vector<absl::Span<const Spot>> EdgeLines::Of(int row, bool joined) const {
  std::vector<absl::Span<const Spot>> lines;
  if (empty()) return lines;
  for (uint32_t line = row > 0 ? row_ends_[row - 1] : 0; line < row_ends_[row]; ++line) {
    const uint32_t begin = line > 0 ? ends_[line - 1] : 0;
    if (joined) line = row_ends_[row] - 1;
    lines.emplace_back(&spots_[begin], ends_[line] - begin);
  }
  return lines;
}

EdgeEnds ReadEdgeEnds(const Table& table, const FileOptions& files, Notes& notes) {
  EdgeEnds ends = {FindPair(table, kNode)};
  const std::optional<int> lines = FindLines(table);
  const std::optional<Coordinates> coordinates = lines ? std::nullopt : FindCoordinates(table);
  if (lines || coordinates) {
    ends.lines = LineReader(table, lines, coordinates).Read(files, notes);
  } else if (!table.has_header() && table.column_count() == 3) {
    ends.names = {0, 1};
  } else if (!ends.names) {
    throw BadInput(table.file_name(),
                   ": is neither an OpenStreetMap file nor a table of edges, which has the "
                   "columns from,to or from_lat,from_lon,to_lat,to_lon, or lines as WKT; it has ",
                   table.has_header() ? ListFirst(table.column_count(),
                                                  [&](size_t c) { return Quoted(table.name(c)); })
                                      : "no header");
  }
  return ends;
}

}  // namespace relocus::io
