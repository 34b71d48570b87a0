// Dates, times and lengths of time, as people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "client/io/table/table.h"

namespace relocus::io {

inline constexpr int64_t kDaySeconds = 86400;

struct Time {
  int64_t clock = 0;   // Seconds from 1970-01-01 00:00 on the clock as it is written.
  int32_t offset = 0;  // Seconds that this clock is ahead of UTC, if the text says.
  bool dated = true;   // False for a time of day alone.
};

enum class DateOrder { kUnknown, kMonthFirst, kDayFirst, kEither };

// What one of several columns holds. A whole part is a date, a time of day, or both.
enum TimePart { kYearPart, kMonthPart, kDayPart, kHourPart, kMinutePart, kSecondPart, kWholePart };

// The columns that the user chose, or else those with the usual names, or else those that hold
// times. Empty if there are none.
std::vector<int> FindTimeColumns(const Table& table, const std::vector<std::string>& chosen);

// By their names, or else in the order of TimePart.
std::vector<TimePart> PartsOf(const Table& table, const std::vector<int>& columns);

bool IsTime(const Table& table, int row, int column);
// Whether the cell is a number, but no time such as seconds since 1970.
bool IsPlainNumber(const Table& table, int row, int column);

// Whether the columns count seconds or frames, judging by `row`; and those counts.
bool CountsPlainly(const Table& table, const std::vector<int>& columns, int row);
std::vector<double> ReadPlainTimes(const Table& table, int column, const std::vector<int>& rows,
                                   Notes& notes);

// The times of `rows`, which may be split over several `columns`.
// Whether 03/04/2024 is in March is settled from the whole column if `order` is kUnknown, and is
// an error if both readings fit. kEither is for callers to whom the date does not matter.
std::vector<Time> ReadTimes(const Table& table, const std::vector<int>& columns,
                            const std::vector<int>& rows, DateOrder order);

// "500ms", "10s", "15m" or "15min", "1h30m", "1d", "2w". A bare number is seconds.
std::optional<absl::Duration> ParseDuration(absl::string_view text);

}  // namespace relocus::io
