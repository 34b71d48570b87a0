#include "client/io/read/set_cover_in.h"

#include <algorithm>
#include <vector>

#include "client/io/read/words.h"

namespace relocus::io {
namespace {

struct SetCover {
  std::vector<double> costs;
  std::vector<std::vector<int>> rows;  // The columns of each, rising from 0.
  std::vector<int> lines;              // By row.
  double entries = 0;
};

// Memory grows with the text, and not with what it announces.
SetCover Parse(absl::string_view text, const std::string& file_name) {
  Words words(text, file_name);
  const int rows = words.Whole("a number of rows", 1, kMostCount);
  const int columns = words.Whole("a number of columns", 1, kMostCount);
  SetCover cover;
  while (cover.costs.size() < columns) cover.costs.push_back(words.Number("a cost"));
  while (cover.rows.size() < rows) {
    const int count = words.Whole("a row's number of columns", 0, columns);
    cover.lines.push_back(words.line());
    std::vector<int>& row = cover.rows.emplace_back();
    while (row.size() < count) row.push_back(words.Whole("a column", 1, columns) - 1);
    std::ranges::sort(row);
    // A wrong count shifts all that follows, and often shows as this.
    if (const auto twice = std::ranges::adjacent_find(row); twice != row.end())
      words.Refuse("row ", cover.rows.size(), " lists column ", *twice + 1, " twice");
    cover.entries += count;
  }
  words.ExpectEnd();
  return cover;
}

}  // namespace

bool IsSetCover(absl::string_view text) {
  Words words(text, "");
  if (WholeNumbers(words.Line()).size() != 2) return false;
  // No table has so long a row under two headings, even with a name in front.
  const absl::string_view second = Words(words).Line();
  if (CountWords(second) > 3) return IsNumber(Words(second, "").Word());
  // Other files must fit to the last number, and not be a table of two columns.
  while (!words.AtEnd()) {
    if (CountWords(words.Line()) == 2) continue;
    try {
      Parse(text, "");
      return true;
    } catch (const BadInput&) {
      return false;
    }
  }
  return false;
}

Source ReadSetCover(absl::string_view text, const std::string& file_name, Notes& notes) {
  SetCover cover = Parse(text, file_name);
  Network network = Network::Numbered(file_name, cover.rows.size(), cover.costs.size());
  network.covers = true;
  network.lines = std::move(cover.lines);
  network.Allocate(cover.entries);
  for (int row = 0; row < cover.rows.size(); ++row) {
    for (const int column : cover.rows[row]) network.AddWay(row, column, 0);
  }
  notes.facts.push_back(
      absl::StrCat(file_name, ": is a set cover in OR-Library's format. Its ",
                   Count(cover.rows.size(), "row"), " and ", Count(cover.costs.size(), "column"),
                   " are the clients and the sites, and the costs are opening costs."));
  Source source = SourceOf(std::move(network));
  source.opening_costs = std::move(cover.costs);
  return source;
}

}  // namespace relocus::io
