#include "client/io/table/row_filter.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "client/io/table/text.h"
#include "client/io/table/time_steps.h"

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

// Numbers, or else times: by the instant if the limit has an offset, and otherwise by the local
// clock. The limit comes last.
std::vector<double> ValuesOf(const Table& table, const Condition& condition,
                             const std::vector<int>& rows, const TimeOptions& options) {
  const Table limit("--where", {table.name(condition.column)}, {std::string(condition.value)}, {1});
  std::vector<double> values;
  if (limit.IsNumber(0, 0)) {
    if (limit.Doubtful(0) && table.decimal_mark() != ',' &&
        !table.Holds(condition.column,
                     [](absl::string_view text) { return absl::StrContains(text, ','); }))
      throw BadInput("--where: write ", Quoted(condition.value),
                     " with a decimal point, or with no mark");
    for (const int row : rows) values.push_back(*table.Number(row, condition.column));
    values.push_back(*limit.Number(0, 0));
    return values;
  }
  const std::optional<WrittenTime> written = TimeIn(limit, 0, 0);
  if (!written)
    throw BadInput("--where: ", Quoted(condition.value), " is neither a number nor a time");
  Notes repeated;  // The steps tell how the times were read.
  std::vector<Time> times;
  if (!rows.empty()) times = ReadTimes(table, {condition.column}, rows, options, repeated);
  if (written->offset && !times.empty() && !times[0].zoned)
    throw BadInput(
        "--where: ", Quoted(condition.value),
        " has an offset, but the rows' times have none; name their zone with --time-zone");
  if (written->dated && !times.empty() && !times[0].dated)
    throw BadInput("--where: ", Quoted(condition.value),
                   " has a date, but the rows' times have none");
  times.push_back(ReadTimes(limit, {0}, {0}, options, repeated)[0]);
  for (const Time& time : times) {
    const int64_t clock = time.clock + (written->offset ? times.back().offset - time.offset : 0);
    // From the limit, since a double lacks the digits for microseconds since 1970.
    const int64_t seconds = written->dated           ? clock - times.back().clock
                            : &time == &times.back() ? clock
                                                     : Into(kDaySeconds, clock);
    values.push_back(seconds + 1e-6 * time.micros);
  }
  return values;
}

// A missing value meets no comparison.
void Compare(const Table& table, const Condition& condition, const TimeOptions& options,
             std::vector<bool>& kept) {
  std::vector<int> rows;
  for (int row = 0; row < table.row_count(); ++row) {
    table.Missing(row, condition.column) ? void(kept[row] = false) : rows.push_back(row);
  }
  const std::vector<double> numbers = ValuesOf(table, condition, rows, options);
  const double bound = numbers.back();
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

void FilterRows(Table& table, const std::vector<std::string>& conditions, const TimeOptions& times,
                bool exact_names, Notes& notes) {
  if (conditions.empty()) return;
  std::vector<bool> kept(table.row_count(), true);
  std::map<std::pair<int, bool>, std::vector<absl::string_view>> lists;  // By column and "=".
  for (const std::string& text : conditions) {
    const Condition condition = Parse(table, text);
    if (condition.relation == "=" || condition.relation == "!=") {
      lists[{condition.column, condition.relation == "="}].push_back(condition.value);
    } else {
      Compare(table, condition, times, kept);
    }
  }
  for (const auto& [key, values] : lists) {
    NameIndex names(exact_names);
    for (const absl::string_view value : values) names.Add(value);
    const int wanted = names.size();
    for (int row = 0; row < table.row_count(); ++row) {
      if ((names.Add(table.cell(row, key.first)) < wanted) != key.second) kept[row] = false;
    }
  }
  table.Keep(kept);
  if (table.row_count() == 0)
    throw BadInput("--where: no row of ", table.file_name(), " meets the conditions");
  notes.facts.push_back(absl::StrCat("--where keeps ", Figure(table.row_count()), " of ",
                                     Count(kept.size(), "row"), "."));
}

}  // namespace relocus::io
