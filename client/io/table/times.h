// The times of a table's rows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "client/io/table/table.h"
#include "client/io/table/time_text.h"

namespace relocus::io {

struct Time {
  // Seconds from 1970-01-01 00:00 on the local clock: that of the zone that the user chose, or
  // else the one that is written.
  int64_t clock = 0;
  int32_t micros = 0;
  int32_t offset = 0;  // Seconds that this clock is ahead of UTC.
  bool dated = true;   // False for a time of day alone.
  bool zoned = false;  // Whether the offset is known.
};

enum class DateOrder { kUnknown, kMonthFirst, kDayFirst, kYearFirst, kEither };

// What times that are bare numbers mean.
enum class TimeFormat { kUnknown, kCount, kEpoch, kSerial, kCompact };

struct TimeOptions {
  // Whether 03/04/2024 is in March is settled from the whole column if this is kUnknown, and is an
  // error if both readings fit. kEither is for callers to whom the date does not matter.
  DateOrder order = DateOrder::kUnknown;
  TimeFormat format = TimeFormat::kUnknown;
  std::optional<absl::TimeZone> zone;
  // What the steps ask for. A lone column of hours, or of years, could be a count otherwise.
  bool needs_clock = false;
  bool needs_months = false;
};

// What one of several columns holds. A clock is a time of day, even as a bare number. A half is AM
// or PM. A whole part is a date, a time of day, or both.
enum TimePart {
  kYearPart,
  kMonthPart,
  kDayPart,
  kHourPart,
  kMinutePart,
  kSecondPart,
  kClockPart,
  kHalfPart,
  kWholePart
};

// The columns that the user chose, or else those with the usual names, or else those that hold
// times. Empty if there are none.
std::vector<int> FindTimeColumns(const Table& table, const std::vector<std::string>& chosen,
                                 const TimeOptions& options);

// By their names and content, or else in the order of TimePart.
std::vector<TimePart> PartsOf(const Table& table, const std::vector<int>& columns,
                              const TimeOptions& options);

// What the cell says, with no regard to the rest of its column. Nothing unless it is a valid time.
std::optional<WrittenTime> TimeIn(const Table& table, int row, int column);
inline bool IsTime(const Table& table, int row, int column) {
  return TimeIn(table, row, column).has_value();
}
// Whether the cell is a number, but no time such as seconds since 1970.
bool IsPlainNumber(const Table& table, int row, int column);

// Whether the columns count seconds or frames in these `rows`; and those counts.
bool CountsPlainly(const Table& table, const std::vector<int>& columns,
                   const std::vector<int>& rows, const TimeOptions& options);
std::vector<double> ReadPlainTimes(const Table& table, int column, const std::vector<int>& rows,
                                   const TimeOptions& options, Notes& notes);

// The times of `rows`, which may be split over several `columns`.
std::vector<Time> ReadTimes(const Table& table, const std::vector<int>& columns,
                            const std::vector<int>& rows, const TimeOptions& options, Notes& notes);

}  // namespace relocus::io
