#include "client/io/table/row_filter.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

struct Condition {
  int column = 0;
  absl::string_view relation;
  absl::string_view value;
};

Condition Parse(const Table& table, absl::string_view text) {
  const size_t at = text.find_first_of("!<>=");
  const std::string name = ColumnOfCondition(text);
  for (const absl::string_view relation : {"!=", "<=", ">=", "==", "=", "<", ">"}) {
    if (name.empty() || at == absl::string_view::npos ||
        !absl::StartsWith(text.substr(at), relation))
      continue;
    return {*table.Find(name, "--where", {}), relation == "==" ? "=" : relation,
            absl::StripAsciiWhitespace(text.substr(at + relation.size()))};
  }
  throw BadInput("--where: ", Quoted(text), " is not a condition such as kind=EMS or size>=3");
}

// Compares numbers, or else times by the clock as written. A missing value meets no comparison.
void Compare(const Table& table, const Condition& condition, DateOrder order,
             std::vector<bool>& kept) {
  const Table limit("--where", {table.name(condition.column)}, {std::string(condition.value)}, {1});
  const auto values = [&](const Table& from, int column, const std::vector<int>& rows) {
    std::vector<double> numbers(rows.size());
    if (limit.IsNumber(0, 0)) {
      std::ranges::transform(rows, numbers.begin(),
                             [&](int row) { return *from.Number(row, column); });
    } else if (!rows.empty()) {
      const std::vector<Time> times = ReadTimes(from, {column}, rows, order);
      const bool dated = ReadTimes(limit, {0}, {0}, order)[0].dated;
      std::ranges::transform(times, numbers.begin(), [&](const Time& time) {
        return dated ? time.clock : (time.clock % kDaySeconds + kDaySeconds) % kDaySeconds;
      });
    }
    return numbers;
  };
  if (!limit.IsNumber(0, 0) && !IsTime(limit, 0, 0))
    throw BadInput("--where: ", Quoted(condition.value), " is neither a number nor a time");
  std::vector<int> rows;
  for (int row = 0; row < table.row_count(); ++row) {
    table.Missing(row, condition.column) ? void(kept[row] = false) : rows.push_back(row);
  }
  const double bound = values(limit, 0, {0})[0];
  const std::vector<double> numbers = values(table, condition.column, rows);
  for (size_t i = 0; i < rows.size(); ++i) {
    const bool meets = numbers[i] == bound ? condition.relation.size() == 2
                                           : (numbers[i] < bound) == (condition.relation[0] == '<');
    if (!meets) kept[rows[i]] = false;
  }
}

}  // namespace

std::string ColumnOfCondition(absl::string_view condition) {
  return std::string(
      absl::StripAsciiWhitespace(condition.substr(0, condition.find_first_of("!<>="))));
}

void FilterRows(Table& table, const std::vector<std::string>& conditions, DateOrder order,
                Notes& notes) {
  if (conditions.empty()) return;
  std::vector<bool> kept(table.row_count(), true);
  std::map<std::pair<int, bool>, std::vector<absl::string_view>> lists;  // By column and "=".
  for (const std::string& text : conditions) {
    const Condition condition = Parse(table, text);
    if (condition.relation == "=" || condition.relation == "!=") {
      lists[{condition.column, condition.relation == "="}].push_back(condition.value);
    } else {
      Compare(table, condition, order, kept);
    }
  }
  for (const auto& [key, values] : lists) {
    for (int row = 0; row < table.row_count(); ++row) {
      const absl::string_view cell = table.cell(row, key.first);
      const bool listed = std::ranges::any_of(
          values, [&](absl::string_view value) { return absl::EqualsIgnoreCase(cell, value); });
      if (listed != key.second) kept[row] = false;
    }
  }
  table.Keep(kept);
  if (table.row_count() == 0)
    throw BadInput("--where: no row of ", table.file_name(), " meets the conditions");
  notes.facts.push_back(absl::StrCat("--where keeps ", Figure(table.row_count()), " of ",
                                     Count(kept.size(), "row"), "."));
}

}  // namespace relocus::io
