// A time as it was read, and what the user says of how to read it.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/time/time.h"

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

}  // namespace relocus::io
