// A table of distances with a row for each client and a column for each site.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "client/io/read/network_in.h"
#include "client/io/table/summary_rows.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// Where the distances are: below a row of names and right of a column of them, or not.
struct Frame {
  int top = 0;
  int left = 0;
  int rows = 0;
  int columns = 0;
};

enum class Line { kWords, kRising, kWhole, kDistances };

// What the cells after the corner are, along the first row or down the first column.
Line Classify(const Table& table, bool along) {
  const int count = along ? table.column_count() : table.row_count();
  std::vector<double> values;
  bool distances = false;
  for (int i = 1; i < count; ++i) {
    const absl::string_view text = along ? table.cell(0, i) : table.cell(i, 0);
    const std::optional<Numeral> numeral = ParseNumeral(text);
    if (!numeral && !IsMissing(text) && !IsInfinity(text)) return Line::kWords;
    distances = distances || !numeral || numeral->value != std::floor(numeral->value);
    if (numeral) values.push_back(numeral->value);
  }
  if (distances) return Line::kDistances;
  if (std::ranges::adjacent_find(values, std::greater_equal()) == values.end())
    return Line::kRising;
  std::ranges::sort(values);
  return std::ranges::adjacent_find(values) == values.end() ? Line::kWhole : Line::kDistances;
}

Frame FindFrame(const Table& table, Notes& notes) {
  const Line row = Classify(table, /*along=*/true);
  const Line column = Classify(table, /*along=*/false);
  const absl::string_view corner = table.cell(0, 0);
  bool top = row == Line::kWords;
  bool left = column == Line::kWords;
  // Names that are numbers usually rise.
  const bool numbered = row == Line::kRising && column == Line::kRising;
  bool guessed = false;
  const bool labelled =
      !IsNumber(corner) && IsCorner(corner) && (corner.empty() || !HasZeroDiagonal(table, 1, 0));
  if (!labelled && HasZeroDiagonal(table, top ? 1 : 0, left ? 1 : 0)) {
    guessed = numbered && table.cell(0, 1) == "1" &&
              table.cell(0, table.column_count() - 1) == absl::StrCat(table.column_count() - 1);
  } else if (labelled || HasZeroDiagonal(table, 1, 1)) {
    top = left = true;
  } else {
    guessed = (!top && row != Line::kDistances) || (!left && column != Line::kDistances);
    top = top || (IsNumber(corner) ? numbered : row == Line::kRising || !left);
    left = left || (IsNumber(corner) ? numbered : column == Line::kRising || row != Line::kWords);
  }
  if (guessed)
    notes.warnings.push_back(absl::StrCat(table.file_name(), ": the first row is read as ",
                                          top ? "names" : "distances", " and the first column as ",
                                          left ? "names" : "distances",
                                          "; a blank corner marks both as names"));
  Frame frame = {top ? 1 : 0, left ? 1 : 0};
  frame.rows = table.row_count() - frame.top;
  frame.columns = table.column_count() - frame.left;
  if (top && EndsInTotals(table, frame.left)) {
    --frame.columns;
    notes.facts.push_back(absl::StrCat(table.file_name(), ": left out the totals in the column ",
                                       Quoted(table.cell(0, table.column_count() - 1)), "."));
  }
  return frame;
}

// The name in a cell, or the next number for row -1. False if it is spelt like an earlier one.
bool AddName(const Table& table, int row, int column, NameIndex& names) {
  const int number = names.size();
  const std::string name =
      row < 0 ? absl::StrCat(number + 1) : std::string(table.cell(row, column));
  if (name.empty()) table.Refuse(row, column, "names no place");
  const int added = names.Add(name);
  if (added != number && names[added] == name)
    table.Refuse(row, column, "heads an earlier row or column too");
  return added == number;
}

// Whether one side of the diagonal is blank.
bool IsTriangle(const Table& table, const Frame& frame) {
  std::array<bool, 2> filled{};
  for (int j = 0; j < frame.rows; ++j) {
    for (int i = 0; i < frame.columns; ++i) {
      if (i != j && !table.Missing(frame.top + j, frame.left + i)) filled[i > j ? 1 : 0] = true;
    }
  }
  return filled[0] != filled[1];
}

// Whether each row starts with its 0, and is one shorter than the last.
bool IsWrittenFromLeft(const Table& table, const Frame& frame) {
  for (int j = 0; j < frame.rows; ++j) {
    if (ReadDistance(table, frame.top + j, frame.left) != 0) return false;
    for (int i = frame.columns - j; i < frame.columns; ++i) {
      if (!table.cell(frame.top + j, frame.left + i).empty()) return false;
    }
  }
  return true;
}

// Two lists that are each numbered from 1 have their names in common, but not their places.
bool IsNearestToItself(Network& network, Notes& notes) {
  for (int client = 0; client < network.clients.size(); ++client) {
    const auto row = absl::MakeSpan(network.table())
                         .subspan(size_t{1} * client * network.sites.size(), network.sites.size());
    const double own = row[network.sites.Find(network.clients[client])];
    if (own == HUGE_VAL || own <= std::ranges::min(row)) continue;
    notes.facts.push_back(network.file_name +
                          ": a number is not 0 from itself, so clients and sites are two lists, "
                          "each with its own numbers.");
    return false;
  }
  return true;
}

// A place is 0 from itself unless the table says otherwise. Where one side of the diagonal is all
// blank or all 0, the other holds both ways.
void Complete(Network& network, Notes& notes) {
  std::vector<std::pair<int, int>> places;  // As a client and as a site.
  const auto at = [&](int a, int b) -> double& {
    return network.table()[size_t{1} * places[a].first * network.sites.size() + places[b].second];
  };
  for (int client = 0; client < network.clients.size(); ++client) {
    if (const int site = network.sites.Find(network.clients[client]); site >= 0)
      places.emplace_back(client, site);
  }
  // A triangle's missing row has come last, so the order may be that of the sites.
  for (const bool by_sites : {false, true}) {
    if (by_sites) std::ranges::sort(places, {}, &std::pair<int, int>::second);
    std::array<bool, 2> given{};
    for (int a = 0; a < places.size(); ++a) {
      if (at(a, a) == HUGE_VAL) at(a, a) = 0;
      for (int b = 0; b < places.size(); ++b) {
        if (a != b && at(a, b) != 0 && at(a, b) != HUGE_VAL) given[b > a ? 1 : 0] = true;
      }
    }
    if (given[0] == given[1]) continue;
    for (int a = 0; a < places.size(); ++a) {
      for (int b = a + 1; b < places.size(); ++b)
        given[1] ? at(b, a) = at(a, b) : at(a, b) = at(b, a);
    }
    const std::string note =
        network.file_name + ": is a triangle, so each distance holds both ways";
    // An array has no blank cells, and may well mean that all ways go one way.
    return network.row_names.indexed()
               ? notes.warnings.push_back(note + "; --ids separate takes it as it is")
               : notes.facts.push_back(note + ".");
  }
}

}  // namespace

void SettlePlaces(Network& network, Ids ids, bool triangle, Notes& notes) {
  const int common = CountCommon(network);
  const bool same = common == network.clients.size() && common == network.sites.size();
  network.shared = ids != Ids::kUnknown ? ids == Ids::kShared && common > 0
                                        : triangle || (same && (!AreNumbered(network.sites) ||
                                                                IsNearestToItself(network, notes)));
  if (network.shared) Complete(network, notes);
}

std::optional<Network> ReadSquareTable(const Table& table, const FileOptions& options,
                                       Notes& notes) {
  Notes found;
  const Frame frame = FindFrame(table, found);
  if (frame.rows == 0 || frame.columns == 0)
    throw BadInput(table.file_name(), ": has no distances");
  Network network;
  network.file_name = table.file_name();
  network.clients = network.sites = NameIndex(options.exact_names);
  // Where only one side has names, a square shares them.
  const bool square = frame.rows == frame.columns;
  for (int j = 0; j < frame.rows; ++j) {
    const bool borrowed = frame.left == 0 && frame.top == 1 && square;
    if (!AddName(table,
                 frame.left == 1 ? frame.top + j
                 : borrowed      ? 0
                                 : -1,
                 borrowed ? j : 0, network.clients))
      return std::nullopt;
    network.lines.push_back(table.line(frame.top + j));
  }
  for (int i = 0; i < frame.columns; ++i) {
    const bool borrowed = frame.top == 0 && frame.left == 1 && square;
    if (!AddName(table,
                 frame.top == 1 ? 0
                 : borrowed     ? i
                                : -1,
                 borrowed ? 0 : frame.left + i, network.sites))
      return std::nullopt;
  }
  // A triangle without its diagonal lacks a row and a column.
  const int common = CountCommon(network);
  const bool same = square && common == frame.rows;
  const bool nearly = !same && frame.top + frame.left == 2 && common > 0 &&
                      common + 1 >= std::max(frame.rows, frame.columns) &&
                      options.ids != Ids::kSeparate && IsTriangle(table, frame);
  for (int j = 0; nearly && j < frame.rows; ++j) network.sites.Add(std::string(network.clients[j]));
  for (int i = 0; nearly && i < frame.columns; ++i)
    network.clients.Add(std::string(network.sites[i]));
  network.lines.resize(network.clients.size(), table.line(0));
  network.Allocate();
  const bool from_left = same && IsWrittenFromLeft(table, frame);
  for (int j = 0; j < frame.rows; ++j) {
    for (int i = from_left ? j : 0; i < frame.columns; ++i)
      network.AddWay(j, i,
                     ReadDistance(table, frame.top + j, frame.left + i - (from_left ? j : 0)));
  }
  SettlePlaces(network, options.ids, nearly, found);
  std::vector<int> columns(frame.columns);
  std::iota(columns.begin(), columns.end(), frame.left);
  table.NoteThousands(columns, found);
  notes.Add(found);
  return network;
}

}  // namespace relocus::io
