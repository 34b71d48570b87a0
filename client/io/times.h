// Dates, times and lengths of time, as people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "client/io/table.h"

namespace relocus::io {

inline constexpr int64_t kDaySeconds = 86400;

struct Time {
  int64_t clock = 0;   // Seconds from 1970-01-01 00:00 on the clock as it is written.
  int32_t offset = 0;  // Seconds that this clock is ahead of UTC, if the text says.
  bool dated = true;   // False for a time of day alone.
};

enum class DateOrder { kUnknown, kMonthFirst, kDayFirst, kEither };

// The columns that the user chose, or else those with the usual names: one, or a date and a time.
std::vector<int> FindTimeColumns(const Table& table, const std::vector<std::string>& chosen);

// Whether the cell is a number that is too small or too large for seconds since 1970.
bool IsPlainNumber(const Table& table, int row, int column);

// The times of `rows`. With two `columns`, one has the date and the other the time of day.
// Whether 03/04/2024 is in March is settled from the whole column if `order` is kUnknown, and is
// an error if both readings fit. kEither is for callers to whom the date does not matter.
std::vector<Time> ReadTimes(const Table& table, const std::vector<int>& columns,
                            const std::vector<int>& rows, DateOrder order);

// "500ms", "10s", "15m" or "15min", "1h30m", "1d", "2w". A bare number is seconds.
std::optional<absl::Duration> ParseDuration(absl::string_view text);

}  // namespace relocus::io
