#include "client/io/scenario/timetable.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"

namespace relocus::io {

namespace {

std::vector<int> WeekdaysNamed(absl::string_view text) {
  const std::pair<absl::string_view, absl::string_view> ends =
      absl::StrSplit(text, absl::MaxSplits('-', 1));
  const int first = WeekdayNamed(ends.first);
  const int last = ends.first == text ? first : WeekdayNamed(ends.second);
  std::vector<int> days;
  for (int i = 0; first > 0 && last > 0 && i <= (last - first + 7) % 7; ++i)
    days.push_back((first - 1 + i) % 7);
  return days;
}

}  // namespace

void NoteDrift(const Table& table, const Calendar& calendar, Notes& notes) {
  if (calendar.drifts)
    notes.warnings.push_back(
        table.file_name() +
        ": its times are an hour off once the rows' clock has changed, since the steps keep the "
        "first offset; --time-zone with a name such as America/New_York puts that right");
}

void Timetable::Add(int row, const std::vector<int>& columns, int value) {
  for (const double time : TimesOf(row, columns)) {
    const auto [other, added] = changes_.try_emplace(time, Change{value, row, columns.back()});
    if (!added && other->second.value != value)
      table_.Refuse(row, columns.back(),
                    absl::StrCat("has another ", noun_, " in ", table_.RowName(other->second.row)));
  }
}

void Timetable::EndAt(int row, int column, int value) {
  if (!WeekdaysNamed(table_.cell(row, column)).empty())
    table_.Refuse(
        row, column,
        "is a day without a time; give that too, or put days such as Mon-Fri in a column \"day\"");
  const std::vector<double> ends = TimesOf(row, {column});
  std::map<double, Change> found;
  for (const auto& [start, change] : changes_) {
    const auto end = std::ranges::upper_bound(ends, start);
    if (end != ends.end() || calendar_.fold != Fold::kNone) {
      found[end != ends.end() ? *end : ends[0]] = {value, row, column};
    } else if (ends.size() == 1) {
      table_.Refuse(row, column, "is not after the start");
    }
  }
  changes_.merge(found);
}

int Timetable::ValueIn(int step) const {
  // 0.3 begins the fourth step of 0.1, whatever its last digits.
  const double begin = calendar_.spans[step].first + 1e-9 * calendar_.length;
  const double end = calendar_.spans[step].second - 1e-9 * calendar_.length;
  auto next = changes_.upper_bound(begin);
  const int value = next == changes_.begin() && calendar_.fold == Fold::kNone
                        ? -1
                        : std::prev(next == changes_.begin() ? changes_.end() : next)->second.value;
  for (; next != changes_.end() && next->first < end; ++next) {
    if (next->second.value != value)
      table_.Refuse(next->second.row, next->second.column,
                    absl::StrCat("changes the ", noun_, " within the step ",
                                 Quoted(instance_.steps(step).label()), "; use a shorter --step"));
  }
  return value;
}

std::optional<int64_t> Timetable::DateOf(int row, const std::vector<int>& columns) const {
  if (calendar_.plain) return std::nullopt;
  const Time time = MomentOf(row, columns).time;
  return time.dated ? std::optional(time.clock) : std::nullopt;
}

Timetable::Moment Timetable::MomentOf(int row, const std::vector<int>& columns) const {
  std::string text;
  for (const int part : columns)
    absl::StrAppend(&text, text.empty() ? "" : " ", table_.cell(row, part));
  const std::pair<absl::string_view, absl::string_view> words =
      absl::StrSplit(text, absl::MaxSplits(' ', 1));
  const std::vector<int> weekdays = WeekdaysNamed(words.first);
  if (weekdays.empty() && columns.size() > 1 && !table_.Missing(row, columns[0]) &&
      table_.cell(row, columns[0]).find_first_of("0123456789") == absl::string_view::npos)
    table_.Refuse(row, columns[0], "is not a date, a day of the week, or days such as Mon-Fri");
  if (calendar_.fold == Fold::kDay && !weekdays.empty())
    table_.Refuse(row, columns[0], "names a day of the week, which needs --fold week");
  return {ReadTime(row, columns.back(),
                   std::string(weekdays.empty()       ? text
                               : words.second.empty() ? "0"
                                                      : words.second)),
          weekdays};
}

std::vector<double> Timetable::TimesOf(int row, const std::vector<int>& columns) const {
  const int column = columns.back();
  if (calendar_.plain) {
    if (columns.size() > 1 || !table_.IsNumber(row, column))
      table_.Refuse(row, column, "is not a plain number, as the rows' times are");
    return {*table_.Number(row, column)};
  }
  auto [time, weekdays] = MomentOf(row, columns);
  if (calendar_.fold == Fold::kNone && time.dated) return {1.0 * time.clock};
  if (time.dated && calendar_.fold == Fold::kWeek)
    weekdays.assign(1, Into(7 * kDaySeconds, time.clock) / kDaySeconds);
  // Those of the week before the first step count too.
  const bool folded = calendar_.fold != Fold::kNone;
  const int64_t start = calendar_.spans[0].first;
  const int64_t begin = folded ? 0 : start - Into(kDaySeconds, start) - 7 * kDaySeconds;
  std::vector<double> times;
  for (int64_t day = begin; day < calendar_.spans.back().second; day += kDaySeconds) {
    if (weekdays.empty() ||
        std::ranges::count(weekdays, (folded ? day : Into(7 * kDaySeconds, day)) / kDaySeconds) > 0)
      times.push_back(day + Into(kDaySeconds, time.clock));
  }
  return times;
}

// A bare number is an hour.
Time Timetable::ReadTime(int row, int column, const std::string& text) const {
  if (double hour = 0; absl::SimpleAtod(text, &hour)) {
    if (!(hour >= 0 && hour <= 24)) table_.Refuse(row, column, "is not an hour from 0 to 24");
    return {.clock = std::llround(hour * 3600), .dated = false};
  }
  Table cell(table_.file_name(), {table_.name(column)}, {text}, {table_.line(row)});
  cell.SetFrame(table_.row_names());
  Notes unused;
  return ReadTimes(cell, {0}, {0}, {.order = times_.order, .zone = times_.zone}, unused)[0];
}

}  // namespace relocus::io
