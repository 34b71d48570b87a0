// One date or time of day, or one length of time, as people write them.
#pragma once

#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"
#include "absl/time/time.h"

namespace relocus::io {

inline constexpr int64_t kDaySeconds = 86400;

// Some of it has yet to be settled from the other times of its column.
struct WrittenTime {
  int year = 1970;
  int month = 1;
  int day = 1;
  int32_t micros = 0;
  int64_t seconds = 0;
  std::optional<int32_t> offset;  // Seconds ahead of UTC.
  const char* zone = nullptr;     // An abbreviation. Some leave the offset unknown.
  bool dated = false;
  bool clocked = false;     // Whether it has a time of day.
  bool coarse = false;      // Whether it names a month or a week, and no day.
  bool short_year = false;  // Whether the century is missing.
  bool swappable = false;   // Whether day and month may have to change places.
  bool dotted = false;      // 03.04.2024 is in April wherever dates are written so.
};

// A date, a time of day, or both. Digits alone are a date without separators, and perhaps its time.
std::optional<WrittenTime> ParseTime(absl::string_view text);
// Where a time of day is expected, so that "0830" and "8.30" are one.
std::optional<WrittenTime> ParseClock(absl::string_view text);

// From 1 for January or Monday, by a name or three or more letters of it; or 0.
int MonthNamed(absl::string_view word);
int WeekdayNamed(absl::string_view word);

// An IANA name, or an offset such as +05:30.
std::optional<absl::TimeZone> ParseTimeZone(absl::string_view text);

// "500ms", "10s", "15m" or "15min", "1h30m", "1d", "2w". A bare number is seconds.
std::optional<absl::Duration> ParseDuration(absl::string_view text);

struct StepLength {
  absl::Duration duration;  // For months, the mean.
  int months = 0;
};

// A duration, or "1mo", "3mo", "1y".
std::optional<StepLength> ParseStepLength(absl::string_view text);

}  // namespace relocus::io
