#include "client/io/table/time_numbers.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/time/civil_time.h"

namespace relocus::io {
namespace {

// Spreadsheets count days from 1899-12-30.
constexpr double kSerialEpoch = 25569;

// Rounded to one of so many `parts` of a second.
WrittenTime AfterSeconds(double seconds, int parts) {
  const double whole = std::floor(seconds);
  const int64_t micros = std::llround((seconds - whole) * parts) * (1'000'000 / parts);
  return {.micros = static_cast<int32_t>(micros % 1'000'000),
          .seconds = static_cast<int64_t>(whole) + micros / 1'000'000,
          .clocked = true};
}

// 2024, 202401, 20240115, and so on to the second.
std::optional<WrittenTime> ParseCompact(absl::string_view text) {
  if (text.size() < 4 || text < "18" || text >= "22" ||
      text.substr(0, 14).find_first_not_of("0123456789") != absl::string_view::npos)
    return std::nullopt;
  const absl::string_view rest = text.size() == 4 ? "0101" : text.size() == 6 ? "01" : "";
  const std::optional<WrittenTime> time = ParseTime(absl::StrCat(text, rest));
  if (!time) return std::nullopt;
  const absl::CivilDay date(time->year, time->month, time->day);
  return date.month() == time->month && date.day() == time->day ? time : std::nullopt;
}

// Counts of seconds with so many decimals do not fall on the 86,400ths.
bool AreDaysToTheSecond(const Table& table, int column, absl::Span<const int> rows) {
  bool fine = false;
  for (const int row : rows) {
    const std::optional<Numeral> days = ParseNumeral(table.cell(row, column));
    if (!days || !IsSerialDate(days->value) ||
        std::abs(std::remainder(days->value * kDaySeconds, 1)) > 0.005)
      return false;
    // Hundredths fall on them too.
    fine = fine || std::abs(std::remainder(days->value * 1e4, 1)) > 0.01;
  }
  return fine;
}

}  // namespace

bool IsSerialDate(double value) { return value >= kSerialEpoch && value < 60000; }

TimeFormat FormatOf(const Table& table, int column, absl::Span<const int> rows,
                    const TimeOptions& options) {
  if (options.format != TimeFormat::kUnknown) return options.format;
  const absl::string_view first = table.cell(rows[0], column);
  if (!table.IsNumber(rows[0], column)) return TimeFormat::kUnknown;
  rows = rows.subspan(0, table.sample_size());
  // As seconds since 1970, 2024011508 is in 2034, and few of its neighbours are dates.
  const int dates = std::ranges::count_if(
      rows, [&](int row) { return ParseCompact(table.cell(row, column)).has_value(); });
  const bool rivalled = first.size() == 10 || first.size() == 12;
  if ((first.size() >= 8 || options.needs_months) &&
      (rivalled ? dates >= 0.9 * rows.size() : ParseCompact(first).has_value()))
    return TimeFormat::kCompact;
  const double value = ParseNumeral(first)->value;
  // Seconds or milliseconds, from 1973 to 2286. Other numbers could be anything.
  if ((value >= 1e8 && value < 1e10) || (value >= 1e11 && value < 1e13)) return TimeFormat::kEpoch;
  return IsSerialDate(value) && (table.Is(column, {"*date|*datetime|datum|fecha"}) ||
                                 AreDaysToTheSecond(table, column, rows))
             ? TimeFormat::kSerial
             : TimeFormat::kCount;
}

std::optional<WrittenTime> ParseCell(const Table& table, int row, int column, TimeFormat format) {
  const absl::string_view text = table.cell(row, column);
  if (text.find_first_of(":/") != absl::string_view::npos || !IsNumber(text))
    return ParseTime(text);
  if (format == TimeFormat::kUnknown) format = FormatOf(table, column, {row}, {});
  if (format == TimeFormat::kCompact) return ParseCompact(text);
  double value = ParseNumeral(text)->value;
  if (format == TimeFormat::kSerial && value >= 1 && value < 3e6) {
    // Spreadsheets keep milliseconds, in as many decimals as that takes.
    const double seconds = (value - kSerialEpoch) * kDaySeconds;
    WrittenTime time = AfterSeconds(seconds, DecimalsOf(text) < 9 ? 1 : 1000);
    time.dated = true;
    return time;
  }
  if (format != TimeFormat::kEpoch || value < 0) return std::nullopt;
  for (int finer = 0; finer < 3 && value >= 1e11; ++finer) value /= 1000;
  if (value >= 1e11) return std::nullopt;
  WrittenTime time = AfterSeconds(value, 1'000'000);
  time.dated = true;
  time.offset = 0;
  return time;
}

ClockColumn::ClockColumn(const Table& table, int column, absl::Span<const int> rows)
    : table_(table), column_(column) {
  for (const int row : rows) {
    const absl::string_view text = table.cell(row, column);
    if (!IsNumber(text)) continue;
    const double value = ParseNumeral(text)->value;
    largest_ = std::max(largest_, value);
    longest_ = std::max(longest_, std::min(text.find_first_of(".,"), text.size()));
    fractions_ = fractions_ || value != std::floor(value);
  }
}

std::optional<WrittenTime> ClockColumn::Parse(int row) const {
  const absl::string_view text = table_.cell(row, column_);
  if (!IsNumber(text)) return ParseClock(text);
  const double value = ParseNumeral(text)->value;
  if (value < 0 || longest_ > 6) return std::nullopt;
  if (fractions_ && largest_ <= 1) return AfterSeconds(value * kDaySeconds, 1);
  if (fractions_ && longest_ <= 2) {
    if (DecimalsOf(text) != 2 || !ParseClock(text))
      table_.Refuse(row, column_,
                    "may be hours with a fraction, or hours and minutes; call the column \"hour\", "
                    "or write it like 08:30");
    return ParseClock(text);
  }
  // A spreadsheet drops the zeros in front.
  const size_t digits = std::min(text.find_first_of(".,"), text.size());
  return ParseClock(absl::StrCat(std::string(longest_ + longest_ % 2 - digits, '0'),
                                 fractions_ ? text : text.substr(0, digits)));
}

}  // namespace relocus::io
