#include "client/io/table/times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <string>

#include "absl/strings/match.h"
#include "absl/time/civil_time.h"
#include "client/io/table/text.h"
#include "client/io/table/time_numbers.h"
#include "client/io/table/time_zones.h"

namespace relocus::io {
namespace {

std::optional<int64_t> DayNumber(int year, int month, int day) {
  const absl::CivilDay date(year, month, day);
  if (date.month() != month || date.day() != day) return std::nullopt;
  return date - absl::CivilDay(1970, 1, 1);
}

// False if the cell holds more than this part.
bool ReadPart(const Table& table, int row, int column, TimePart part, WrittenTime& time) {
  constexpr std::array kBeyond = {10000, 13, 32, 25, 60, 61};
  const absl::string_view text = table.cell(row, column);
  if (part == kHalfPart) {
    if (time.seconds >= 13 * 3600) table.Refuse(row, column, "follows an hour beyond 12");
    time.seconds =
        time.seconds % (kDaySeconds / 2) + (Heading(text).key() == "pm" ? kDaySeconds / 2 : 0);
    return true;
  }
  if (part > kSecondPart) return false;
  double value = part == kMonthPart ? MonthNamed(text) : 0;
  if (value == 0 && !IsNumber(text)) return false;
  if (value == 0) value = ParseNumeral(text)->value;
  if (value < 0 || value >= kBeyond[part] || (part < kHourPart && value != std::floor(value)))
    table.Refuse(row, column, "is out of range for this part of a time");
  if (part == kYearPart) {
    time.year = value;
    time.short_year = value < 100;
  }
  if (part == kMonthPart) time.month = value;
  if (part == kDayPart) time.day = value;
  if (part >= kHourPart) {
    const int64_t micros =
        time.micros + std::llround(value * std::pow(60, kSecondPart - part) * 1e6);
    time.seconds += micros / 1'000'000;
    time.micros = micros % 1'000'000;
  }
  (part < kHourPart ? time.dated : time.clocked) = true;
  return true;
}

// A date and a time of day may come in either order.
void Join(WrittenTime cell, WrittenTime& time) {
  if (cell.dated && (time.dated || !time.clocked)) return void(time = cell);
  if (cell.dated) std::swap(time, cell);
  // A date that is a number keeps its days.
  const auto days = static_cast<int64_t>(std::floor(1.0 * time.seconds / kDaySeconds));
  time.seconds = days * kDaySeconds + cell.seconds;
  time.micros = cell.micros;
  time.offset = cell.offset;
  time.zone = cell.zone;
  time.clocked = true;
}

void ReadColumn(const Table& table, int column, TimePart part, const std::vector<int>& rows,
                const TimeOptions& options, std::vector<WrittenTime>& times) {
  const TimeFormat format = FormatOf(table, column, rows, options);
  const bool daily = part == kClockPart || part == kHourPart;
  const ClockColumn clocks(table, column,
                           daily ? absl::MakeConstSpan(rows) : absl::Span<const int>());
  for (size_t i = 0; i < rows.size(); ++i) {
    if (ReadPart(table, rows[i], column, part, times[i])) continue;
    std::optional<WrittenTime> cell = daily ? clocks.Parse(rows[i]) : std::nullopt;
    if (!cell) cell = ParseCell(table, rows[i], column, format);
    if (!cell)
      table.Refuse(rows[i], column,
                   "is not a time that can be read; write it like 2024-03-31 17:40");
    Join(*cell, times[i]);
  }
}

// Dates such as 24-01-15 are read with the year last, unless the `order` says otherwise.
void SetYearFirst(const Table& table, std::vector<WrittenTime>& times, DateOrder order,
                  Notes& notes) {
  std::set<int> firsts;
  std::set<int> lasts;
  for (WrittenTime& time : times) {
    if (!time.short_year || !time.swappable) continue;
    if (order == DateOrder::kYearFirst) {
      std::tie(time.year, time.month, time.day) = std::tuple(time.month, time.day, time.year);
      time.swappable = false;
    } else if (order != DateOrder::kUnknown || !DayNumber(2000 + time.month, time.day, time.year)) {
      return;
    } else {
      firsts.insert(time.month);
      lasts.insert(time.year);
    }
  }
  if (lasts.size() > firsts.size())
    notes.warnings.push_back(table.file_name() +
                             ": the last part of the dates is read as the year, though it varies "
                             "more than the first; --date-order ymd, dmy or mdy settles that");
}

// Years of two digits lie as close together as they can, with the latest from 1950 to 2049.
void SetCenturies(std::vector<WrittenTime>& times) {
  std::set<int> years;
  for (const WrittenTime& time : times) {
    if (time.short_year) years.insert(time.year);
  }
  if (years.empty()) return;
  int latest = *years.rbegin();
  int widest = *years.begin() + 100 - latest;
  for (auto year = years.begin(); std::next(year) != years.end(); ++year) {
    if (*std::next(year) - *year > widest)
      std::tie(latest, widest) = std::pair(*year, *std::next(year) - *year);
  }
  const int century = latest < 50 ? 2000 : 1900;
  for (WrittenTime& time : times) {
    if (time.short_year) time.year += time.year <= latest ? century : century - 100;
  }
}

bool DayComesFirst(const Table& table, int column, const std::vector<int>& rows,
                   const std::vector<WrittenTime>& times, DateOrder order) {
  if (order == DateOrder::kDayFirst || order == DateOrder::kMonthFirst)
    return order == DateOrder::kDayFirst;
  std::optional<int> doubtful;
  for (size_t i = 0; i < times.size(); ++i) {
    if (!times[i].swappable || times[i].month == times[i].day) continue;
    if (times[i].month > 12 || times[i].day > 12) return times[i].month > 12;
    if (!doubtful) doubtful = rows[i];
  }
  if (times[0].dotted) return true;
  if (doubtful && order != DateOrder::kEither) {
    table.Refuse(*doubtful, column,
                 "may be month/day or day/month; say which with --date-order mdy or dmy");
  }
  return false;
}

}  // namespace

std::optional<WrittenTime> TimeIn(const Table& table, int row, int column) {
  const std::optional<WrittenTime> time = ParseCell(table, row, column, TimeFormat::kUnknown);
  return time && (DayNumber(time->year, time->month, time->day) ||
                  (time->swappable && DayNumber(time->year, time->day, time->month)))
             ? time
             : std::nullopt;
}

bool IsPlainNumber(const Table& table, int row, int column) {
  return table.IsNumber(row, column) && !IsTime(table, row, column);
}

bool CountsPlainly(const Table& table, const std::vector<int>& columns,
                   const std::vector<int>& rows, const TimeOptions& options) {
  return PartsOf(table, columns, options) == std::vector{kWholePart} &&
         FormatOf(table, columns[0], rows, options) == TimeFormat::kCount;
}

std::vector<double> ReadPlainTimes(const Table& table, int column, const std::vector<int>& rows,
                                   const TimeOptions& options, Notes& notes) {
  std::vector<double> times(rows.size());
  bool fractions = false;
  for (size_t i = 0; i < rows.size(); ++i) {
    times[i] = *table.Number(rows[i], column);
    if (std::abs(times[i]) > 1e18)
      table.Refuse(rows[i], column,
                   "is too large for a count; --time-format epoch reads nanoseconds since 1970");
    fractions = fractions || times[i] != std::floor(times[i]);
  }
  table.NoteThousands({column}, notes);
  if (options.format == TimeFormat::kUnknown && (fractions || options.needs_clock) &&
      std::ranges::all_of(times, IsSerialDate)) {
    notes.warnings.push_back(absl::StrCat(
        table.file_name(), ": read ", Quoted(table.name(column)),
        " as seconds; if it holds a spreadsheet's day numbers, give --time-format serial"));
  }
  if (options.zone)
    notes.warnings.emplace_back("--time-zone is not used, since the times are plain numbers");
  return times;
}

std::vector<Time> ReadTimes(const Table& table, const std::vector<int>& columns,
                            const std::vector<int>& rows, const TimeOptions& options,
                            Notes& notes) {
  std::vector<WrittenTime> written(rows.size());
  const std::vector<TimePart> parts = PartsOf(table, columns, options);
  for (size_t c = 0; c < columns.size(); ++c)
    ReadColumn(table, columns[c], parts[c], rows, options, written);
  const int column = columns[0];
  if (table.is_frame())
    notes.namings.push_back({table.file_name(), Naming::kTimes, table.name(column)});
  SetYearFirst(table, written, options.order, notes);
  SetCenturies(written);
  const bool day_first = DayComesFirst(table, column, rows, written, options.order);
  std::vector<Time> times;
  times.reserve(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    WrittenTime& time = written[i];
    if (time.swappable && day_first) std::swap(time.month, time.day);
    const std::optional<int64_t> day = DayNumber(time.year, time.month, time.day);
    if (!day) {
      table.Refuse(rows[i], column,
                   absl::StrCat("is not a date", !time.swappable ? ""
                                                 : day_first     ? " in the order day/month"
                                                                 : " in the order month/day"));
    }
    if (time.dated != written[0].dated) {
      table.Refuse(rows[i], column,
                   absl::StrCat(time.dated ? "has a date" : "has no date", ", unlike ",
                                table.RowName(rows[0])));
    }
    times.push_back({*day * kDaySeconds + time.seconds, time.micros, 0, time.dated});
  }
  SetOffsets(table, columns.back(), rows, written, options.zone, times, notes);
  return times;
}

}  // namespace relocus::io
