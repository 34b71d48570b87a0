#include "client/io/scenario/staffing.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "client/io/scenario/timetable.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Rows = std::vector<int>;

// A column without any value counts for nothing. A plan of one step has such a one of times.
std::optional<int> FindFilled(const Table& table, Table::Names names) {
  return table.First(names,
                     [&](int column) { return !table.Missing(table.FirstFilled(column), column); });
}

// Other names may be those of other things, so they count only above times.
std::optional<int> FindTimes(const Table& table, Table::Names usual, Table::Names others) {
  if (const std::optional<int> column = FindFilled(table, usual)) return column;
  return table.First(others, [&](int column) {
    return table.Holds(column, [](absl::string_view text) {
      double hour = 0;
      return absl::SimpleAtod(text, &hour) ? hour == std::floor(hour) && hour >= 0 && hour <= 24
                                           : text.find(':') != absl::string_view::npos;
    });
  });
}

// Of columns that seem to say when, or how many.
void WarnOfUnused(const Table& table, const std::vector<std::optional<int>>& used, Notes& notes) {
  for (int column = 0; column < table.column_count(); ++column) {
    const int row = table.FirstFilled(column);
    if (std::ranges::count(used, column) > 0 || table.Missing(row, column)) continue;
    const absl::string_view text = table.cell(row, column);
    const bool clock =
        text.find(':') <= 2 && absl::ascii_isdigit(text[0]) && !table.Is(column, {"lat*|lon*|lng"});
    if (clock || table.Is(column, {"~shift|~hours|~duration|~frame|~start|~end|~active|~status|~"
                                   "count|~units|~vehicles|~ambulances"}))
      notes.warnings.push_back(
          absl::StrCat(table.file_name(), ": the column ", Quoted(table.name(column)),
                       " is not used; each row is one facility, and \"time\", \"start\", \"end\", "
                       "\"day\" and \"on_duty\" say when it works"));
  }
}

// Dates must not be laid over each other, or lie in the past as those of a station's opening do.
void CheckDates(const Table& table, const std::vector<int>& start, bool shifts,
                const Scenario& scenario, const TimeOptions& times) {
  const Calendar& calendar = scenario.calendar;
  const Timetable timetable(table, scenario, times, "");
  std::map<int64_t, int> rows;
  for (int row = 0; row < table.row_count(); ++row) {
    if (const auto date = timetable.DateOf(row, start)) rows.emplace(*date, row);
  }
  if (rows.empty()) return;
  const auto [last, row] = *rows.rbegin();
  const int64_t first = rows.begin()->first - Into(kDaySeconds, rows.begin()->first);
  if (calendar.fold != Fold::kNone &&
      last - first >= (calendar.fold == Fold::kWeek ? 7 : 1) * kDaySeconds)
    table.Refuse(row, start[0],
                 absl::StrCat("is in another ", calendar.period(), " than ",
                              table.RowName(rows.begin()->second),
                              "; under --fold, give the schedule of one ", calendar.period()));
  if (calendar.fold == Fold::kNone && !shifts && last < calendar.spans[0].first)
    table.Refuse(row, start[0],
                 "is the last time, and comes before the first step; stations that are staffed "
                 "throughout need no such column");
}

// The rows that have the same text in these columns, in the order of their first.
std::vector<Rows> Grouped(const Table& table, const std::vector<int>& columns) {
  absl::flat_hash_map<std::string, int> numbers;
  std::vector<Rows> groups;
  for (int row = 0; row < table.row_count(); ++row) {
    std::string key;
    for (const int column : columns) absl::StrAppend(&key, table.cell(row, column), "\n");
    const auto [found, added] = numbers.try_emplace(key, groups.size());
    (added ? groups.emplace_back() : groups[found->second]).push_back(row);
  }
  return groups;
}

std::vector<Rows> ByNumber(const Table& table, int column, int steps) {
  std::vector<Rows> rows(steps);
  for (int row = 0; row < table.row_count(); ++row) {
    const double number = table.Number(row, column).value_or(0);
    if (number < 1 || number > steps || number != std::floor(number))
      table.Refuse(row, column, absl::StrCat("is not a step from 1 to ", steps));
    rows[number - 1].push_back(row);
  }
  for (int t = 1; t < steps; ++t) {
    if (rows[t].empty()) rows[t] = rows[t - 1];
  }
  return rows;
}

// Empty unless the file has just the steps of the plan, as a schedule that was written for it does.
std::vector<Rows> ByLabel(const Table& table, int column, const v1::Instance& instance) {
  const std::vector<Rows> groups = Grouped(table, {column});
  const auto named = [&](const Rows& rows, const v1::Step& step) {
    return Unguarded(table.cell(rows[0], column)) == step.label();
  };
  return std::equal(groups.begin(), groups.end(), instance.steps().begin(), instance.steps().end(),
                    named)
             ? groups
             : std::vector<Rows>();
}

std::vector<Rows> ByShift(const Table& table, const std::vector<int>& start, int end,
                          const Scenario& scenario, const TimeOptions& times) {
  std::vector<Rows> rows(scenario.instance.steps_size());
  for (int row = 0; row < table.row_count(); ++row) {
    Timetable shift(table, scenario, times, "stations");
    shift.Add(row, start, 1);
    shift.EndAt(row, end, -1);
    for (int t = 0; t < rows.size(); ++t) {
      if (shift.ValueIn(t) > 0) rows[t].push_back(row);
    }
  }
  return rows;
}

std::vector<Rows> ByTime(const Table& table, const std::vector<int>& start,
                         const std::vector<int>& posts, const Scenario& scenario,
                         const TimeOptions& times) {
  const std::vector<Rows> groups = Grouped(table, start);
  Timetable timetable(table, scenario, times, "list of stations");
  std::map<std::vector<int>, int> first_with;
  for (int g = 0; g < groups.size(); ++g) {
    std::vector<int> taken(groups[g].size());
    std::ranges::transform(groups[g], taken.begin(), [&](int row) { return posts[row]; });
    std::ranges::sort(taken);
    timetable.Add(groups[g][0], start, first_with.try_emplace(taken, g).first->second);
  }
  std::vector<Rows> rows(scenario.instance.steps_size());
  for (int t = 0; t < rows.size(); ++t) {
    if (const int g = timetable.ValueIn(t); g >= 0) rows[t] = groups[g];
  }
  return rows;
}

}  // namespace

std::vector<Rows> RowsByStep(const Table& table, const std::vector<int>& posts,
                             const Scenario& scenario, const TimeOptions& times, Notes& notes) {
  const int steps = scenario.instance.steps_size();
  const std::optional<int> time = FindTimes(
      table, kStartColumn, {"~start|starts|~begin|begins|opens|timein|timestamp|datetime"});
  const std::optional<int> end =
      FindTimes(table, kEndColumn, {"~end|ends|stop|stops|closes|timeout"});
  const std::optional<int> day =
      table.Has({"days"}) ? FindFilled(table, {"days"}) : FindFilled(table, kDayColumn);
  const std::optional<int> step = FindFilled(table, {"step"});
  if (end && !time) table.Lacks("start", "");
  WarnOfUnused(table, {time, end, day}, notes);
  if (step && !time) return ByNumber(table, *step, steps);
  std::vector<int> start;
  if (day) start.push_back(*day);
  if (time) start.push_back(*time);
  if (start.empty() || (!end && Grouped(table, start).size() == 1)) {
    Rows all(table.row_count());
    std::iota(all.begin(), all.end(), 0);
    return std::vector(steps, all);
  }
  if (scenario.calendar.length == 0)
    throw BadInput(table.file_name(), ": is a schedule, by ", Quoted(table.name(start.back())),
                   ", so the plan needs --step or --fold, and rows that have times");
  if (!end && start.size() == 1) {
    if (std::vector<Rows> own = ByLabel(table, start[0], scenario.instance); !own.empty())
      return own;
  }
  CheckDates(table, start, end.has_value(), scenario, times);
  NoteDrift(table, scenario.calendar, notes);
  return end ? ByShift(table, start, *end, scenario, times)
             : ByTime(table, start, posts, scenario, times);
}

}  // namespace relocus::io
