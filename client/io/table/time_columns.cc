// Which columns hold the time, and what part of it.
#include <algorithm>

#include "client/io/table/times.h"

namespace relocus::io {
namespace {

constexpr absl::string_view kFlag = "--time-column";
constexpr Table::Names kYear = {"year", "yr", "yyyy"};
constexpr Table::Names kMonth = {"month", "mon", "mo"};
constexpr Table::Names kDay = {"day", "dayofmonth", "dd"};
constexpr Table::Names kHour = {"hour", "hr", "hourofday", "hh"};
constexpr Table::Names kMinute = {"minute", "min"};
constexpr Table::Names kSecond = {"second", "sec"};

// Adds the parts in order, as far as the table has them.
void AddParts(const Table& table, std::initializer_list<Table::Names> parts,
              std::vector<int>& columns) {
  for (const Table::Names names : parts) {
    const auto column = table.Find("", kFlag, names);
    if (!column) return;
    columns.push_back(*column);
  }
}

// A date and a time of day may stand side by side. Any more are the user's to choose from.
std::vector<int> FindByContent(const Table& table) {
  std::vector<int> columns;
  for (int column = 0; column < table.column_count(); ++column) {
    int row = 0;
    while (row + 1 < table.sample_size() && table.Missing(row, column)) ++row;
    if (IsTime(table, row, column) && (!table.has_header() || !table.IsNumber(row, column)))
      columns.push_back(column);
  }
  const auto clock = [&](int column) { return table.cell(0, column).find(':') <= 2; };
  if (columns.size() > 2 || (columns.size() == 2 && clock(columns[0]) == clock(columns[1])))
    table.Lacks("single time", kFlag);
  return columns;
}

}  // namespace

std::vector<int> FindTimeColumns(const Table& table, const std::vector<std::string>& chosen) {
  std::vector<int> columns;
  for (const std::string& name : chosen) {
    if (const auto column = table.Find(name, kFlag, {})) columns.push_back(*column);
  }
  if (!columns.empty()) return columns;
  if (const auto both = table.Find("", kFlag, {"timestamp", "datetime", "*timestamp", "*datetime"}))
    return {*both};
  if (const auto date = table.Find("", kFlag, {"date", "*date"})) {
    columns.push_back(*date);
  } else if (table.Has(kYear) && table.Has(kMonth) && table.Has(kDay)) {
    AddParts(table, {kYear, kMonth, kDay}, columns);
  }
  if (const auto time = table.Find("", kFlag, {"time", "*time", "when", "createdat"})) {
    columns.push_back(*time);
  } else {
    if (columns.empty() && table.Has(kHour)) columns = FindByContent(table);
    if (columns.empty() || table.cell(0, columns.back()).find(':') == absl::string_view::npos)
      AddParts(table, {kHour, kMinute, kSecond}, columns);
  }
  if (!columns.empty()) return columns;
  if (const auto count =
          table.Find("", kFlag, {"frame", "frameid", "step", "seconds", "t", "period"}))
    return {*count};
  return FindByContent(table);
}

std::vector<TimePart> PartsOf(const Table& table, const std::vector<int>& columns) {
  std::vector<TimePart> parts;
  for (const int column : columns) {
    int part = 0;
    for (const Table::Names names : {kYear, kMonth, kDay, kHour, kMinute, kSecond}) {
      if (table.Is(column, names)) break;
      ++part;
    }
    // A day or a month alone is a date, or a count.
    parts.push_back(columns.size() == 1 && part != kHourPart ? kWholePart
                                                             : static_cast<TimePart>(part));
  }
  if (parts.size() > 2 && std::ranges::count(parts, kWholePart) > 1) {
    for (int i = 0; i < parts.size(); ++i)
      parts[i] = static_cast<TimePart>(std::min<int>(i, kSecondPart));
  }
  return parts;
}

}  // namespace relocus::io
