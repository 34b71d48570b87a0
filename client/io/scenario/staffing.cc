#include "client/io/scenario/staffing.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "absl/container/flat_hash_map.h"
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
                             const Scenario& scenario, const TimeOptions& times) {
  const int steps = scenario.instance.steps_size();
  const std::optional<int> time = FindFilled(table, kStartColumn);
  const std::optional<int> end = FindFilled(table, kEndColumn);
  const std::optional<int> day = FindFilled(table, kDayColumn);
  if (end && !time) table.Lacks("start", "");
  if (const std::optional<int> step = FindFilled(table, {"step"}); step && !time)
    return ByNumber(table, *step, steps);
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
  if (end) return ByShift(table, start, *end, scenario, times);
  const std::vector<Rows> own = ByLabel(table, start.back(), scenario.instance);
  return own.empty() || start.size() > 1 ? ByTime(table, start, posts, scenario, times) : own;
}

}  // namespace relocus::io
