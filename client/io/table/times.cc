#include "client/io/table/times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/civil_time.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr std::array<absl::string_view, 12> kMonths = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<absl::string_view, 7> kWeekdays = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

// A time in which day and month may still have to change places.
struct Written {
  int year = 1970;
  int month = 1;
  int day = 1;
  bool dated = false;
  bool swappable = false;
  bool dotted = false;  // 03.04.2024 is in April wherever dates are written so.
  int64_t seconds = 0;
  int offset = 0;
};

class Parser {
 public:
  explicit Parser(absl::string_view text) : text_(text) {}

  std::optional<Written> Parse() {
    const bool clock_only = text_.find(':') <= 2;
    if (!clock_only && !Date()) return std::nullopt;
    Skip(" ,Tt_");
    if (!text_.empty() && !(Clock() && Zone())) return std::nullopt;
    return text_.empty() ? std::optional(out_) : std::nullopt;
  }

  // The position, from 1, of the name that comes next, whole or in three letters; or 0.
  template <typename Names>
  int Name(const Names& names) {
    if (text_.empty() || !absl::ascii_isalpha(text_[0])) return 0;
    for (int i = 0; i < names.size(); ++i) {
      if (Word(names[i]) || Word(names[i].substr(0, 3))) return i + 1;
    }
    return 0;
  }

 private:
  void Skip(absl::string_view letters) {
    text_.remove_prefix(std::min(text_.find_first_not_of(letters), text_.size()));
  }

  // Reads up to `most` digits, and returns how many there were.
  int Digits(int& value, int most) {
    int count = 0;
    for (value = 0; count < most && !text_.empty() && absl::ascii_isdigit(text_[0]); ++count) {
      value = 10 * value + (text_[0] - '0');
      text_.remove_prefix(1);
    }
    return count;
  }

  bool Word(absl::string_view word) {
    if (!absl::StartsWithIgnoreCase(text_, word)) return false;
    text_.remove_prefix(word.size());
    return true;
  }

  bool Date() {
    out_.dated = true;
    if (Name(kWeekdays) > 0) Skip(" ,.");
    std::array<int, 3> values{};
    std::array<int, 3> digits{};  // 0 for the name of a month.
    for (int i = 0; i < 3; ++i) {
      out_.dotted |= absl::StartsWith(text_, ".");
      if (i > 0) Skip("-/., ");
      digits[i] = Digits(values[i], digits[0] == 4 ? 2 : 4);
      if (digits[i] == 0 && (i == 2 || (values[i] = Name(kMonths)) == 0)) return false;
    }
    if (digits[0] == 4) {
      std::tie(out_.year, out_.month, out_.day) = std::tuple(values[0], values[1], values[2]);
      return true;
    }
    if (digits[0] > 2 || digits[1] > 2 || digits[0] + digits[1] == 0 || digits[2] % 2 != 0)
      return false;
    out_.year = values[2] + (digits[2] == 4 ? 0 : values[2] < 69 ? 2000 : 1900);
    out_.month = values[digits[1] == 0 ? 1 : 0];
    out_.day = values[digits[1] == 0 ? 0 : 1];
    out_.swappable = digits[0] > 0 && digits[1] > 0;
    return true;
  }

  bool Clock() {
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (Digits(hour, 2) == 0) return false;
    const auto part = [&](int& value) {
      const bool marked = Word(":");
      const int count = Digits(value, 2);
      return count == 2 || (count == 0 && !marked);
    };
    if (!part(minute) || !part(second)) return false;
    if (Word(".") || Word(",")) Skip("0123456789");
    Skip(" \u202F");
    const bool afternoon = Word("pm") || Word("p.m.");
    if (afternoon || Word("am") || Word("a.m.")) {
      if (hour > 12) return false;
      hour = hour % 12 + (afternoon ? 12 : 0);
    }
    out_.seconds = 3600 * hour + 60 * minute + std::min(second, 59);
    return minute < 60 && second <= 60 && out_.seconds <= kDaySeconds;
  }

  bool Zone() {
    Skip(" ");
    if (Word("z")) return true;
    if (!Word("utc")) Word("gmt");
    const bool behind = Word("-");
    if (!behind && !Word("+")) return true;
    int hours = 0;
    int minutes = 0;
    if (Digits(hours, 2) == 0) return false;
    Word(":");
    Digits(minutes, 2);
    out_.offset = (behind ? -60 : 60) * (60 * hours + minutes);
    return hours <= 14 && minutes < 60;
  }

  absl::string_view text_;
  Written out_;
};

// Seconds or milliseconds since 1970, from 1973 to 2286. Smaller numbers could be anything.
std::optional<Written> ParseEpoch(absl::string_view text) {
  double value = 0;
  if (text.find_first_not_of("0123456789.") != absl::string_view::npos ||
      !absl::SimpleAtod(text, &value))
    return std::nullopt;
  if (value >= 1e11) value /= 1000;
  if (value < 1e8 || value >= 1e10) return std::nullopt;
  return Written{.dated = true, .seconds = static_cast<int64_t>(value)};
}

std::optional<int64_t> DayNumber(int year, int month, int day) {
  const absl::CivilDay date(year, month, day);
  if (date.month() != month || date.day() != day) return std::nullopt;
  return date - absl::CivilDay(1970, 1, 1);
}

// Spreadsheets count days from 1899-12-30. These are the years 1970 to 2064.
constexpr double kSerialEpoch = 25569;
bool IsSerialDate(double value) { return value >= kSerialEpoch && value < 60000; }

std::optional<Written> ParseCell(const Table& table, int row, int column) {
  const absl::string_view text = table.cell(row, column);
  if (text.find_first_not_of("0123456789.,") == absl::string_view::npos &&
      table.IsNumber(row, column)) {
    if (const auto epoch = ParseEpoch(text)) return epoch;
    if (const double days = *table.Number(row, column);
        IsSerialDate(days) && table.Is(column, {"*date", "*datetime"}))
      return Written{.dated = true, .seconds = std::llround((days - kSerialEpoch) * kDaySeconds)};
    if (text.size() != 8 || text < "19" || text >= "22" ||
        text.find_first_of(".,") != absl::string_view::npos)
      return std::nullopt;
  }
  return text.empty() ? std::nullopt : Parser(text).Parse();
}

// False if the cell holds more than this part.
bool ReadPart(const Table& table, int row, int column, TimePart part, Written& time) {
  constexpr std::array kMost = {9999, 12, 31, 23, 59, 60};
  const absl::string_view text = table.cell(row, column);
  double value = part == kMonthPart ? Parser(text).Name(kMonths) : 0;
  if (value == 0 && (part == kWholePart || !table.IsNumber(row, column))) return false;
  if (value == 0) value = *table.Number(row, column);
  if (value < 0 || value >= kMost[part] + 1)
    table.Refuse(row, column, "is out of range for this part of a time");
  if (part == kYearPart) time.year = value + (value >= 100 ? 0 : value < 69 ? 2000 : 1900);
  if (part == kMonthPart) time.month = value;
  if (part == kDayPart) time.day = value;
  if (part >= kHourPart)
    time.seconds += value * (part == kHourPart ? 3600 : part == kMinutePart ? 60 : 1);
  time.dated = time.dated || part < kHourPart;
  return true;
}

Written ReadRow(const Table& table, int row, const std::vector<int>& columns,
                const std::vector<TimePart>& parts) {
  Written time;
  for (size_t i = 0; i < columns.size(); ++i) {
    if (ReadPart(table, row, columns[i], parts[i], time)) continue;
    std::optional<Written> cell = ParseCell(table, row, columns[i]);
    if (!cell)
      table.Refuse(row, columns[i],
                   "is not a time that can be read; write it like 2024-03-31 17:40");
    if (i > 0 && cell->dated && !time.dated) std::swap(time, *cell);
    if (i == 0 || cell->dated) {
      time = *cell;
    } else {
      // A date in epoch seconds keeps its days.
      time.seconds = time.seconds / kDaySeconds * kDaySeconds + cell->seconds;
      time.offset = cell->offset;
    }
  }
  return time;
}

bool DayComesFirst(const Table& table, int column, const std::vector<int>& rows,
                   const std::vector<Written>& times, DateOrder order) {
  if (order == DateOrder::kDayFirst || order == DateOrder::kMonthFirst)
    return order == DateOrder::kDayFirst;
  std::optional<int> doubtful;
  for (size_t i = 0; i < times.size(); ++i) {
    if (!times[i].swappable || times[i].month == times[i].day) continue;
    if (times[i].month > 12 || times[i].day > 12) return times[i].month > 12;
    if (!doubtful) doubtful = rows[i];
  }
  if (times[0].dotted) return true;
  if (doubtful && order == DateOrder::kUnknown) {
    table.Refuse(*doubtful, column,
                 "may be month/day or day/month; say which with --date-order mdy or dmy");
  }
  return false;
}

}  // namespace

bool IsTime(const Table& table, int row, int column) {
  const std::optional<Written> time = ParseCell(table, row, column);
  return time && (DayNumber(time->year, time->month, time->day) ||
                  (time->swappable && DayNumber(time->year, time->day, time->month)));
}

bool IsPlainNumber(const Table& table, int row, int column) {
  return table.IsNumber(row, column) && !IsTime(table, row, column);
}

bool CountsPlainly(const Table& table, const std::vector<int>& columns, int row) {
  return PartsOf(table, columns) == std::vector{kWholePart} &&
         IsPlainNumber(table, row, columns[0]);
}

std::vector<double> ReadPlainTimes(const Table& table, int column, const std::vector<int>& rows,
                                   Notes& notes) {
  table.WarnOfThousands(column, ",.", notes);
  std::vector<double> times(rows.size());
  bool fractions = false;
  for (size_t i = 0; i < rows.size(); ++i) {
    times[i] = *table.Number(rows[i], column);
    if (std::abs(times[i]) > 1e18) table.Refuse(rows[i], column, "is too large for a time");
    fractions = fractions || times[i] != std::floor(times[i]);
  }
  if (fractions && std::ranges::all_of(times, IsSerialDate)) {
    notes.warnings.push_back(
        absl::StrCat(table.file_name(), ": read ", Quoted(table.name(column)),
                     " as seconds; if it holds a spreadsheet's day numbers, call it \"date\""));
  }
  return times;
}

std::vector<Time> ReadTimes(const Table& table, const std::vector<int>& columns,
                            const std::vector<int>& rows, DateOrder order) {
  std::vector<Written> written;
  written.reserve(rows.size());
  const std::vector<TimePart> parts = PartsOf(table, columns);
  for (const int row : rows) written.push_back(ReadRow(table, row, columns, parts));
  const bool day_first = DayComesFirst(table, columns[0], rows, written, order);
  std::vector<Time> times;
  times.reserve(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    Written& time = written[i];
    if (time.swappable && day_first) std::swap(time.month, time.day);
    const std::optional<int64_t> day = DayNumber(time.year, time.month, time.day);
    if (!day) {
      table.Refuse(rows[i], columns[0],
                   absl::StrCat("is not a date", !time.swappable ? ""
                                                 : day_first     ? " in the order day/month"
                                                                 : " in the order month/day"));
    }
    if (time.dated != written[0].dated) {
      table.Refuse(rows[i], columns[0],
                   absl::StrCat(time.dated ? "has a date" : "has no date", ", unlike line ",
                                table.line(rows[0])));
    }
    times.push_back({*day * kDaySeconds + time.seconds, time.offset, time.dated});
  }
  return times;
}

std::optional<absl::Duration> ParseDuration(absl::string_view text) {
  const std::string compact = absl::StrReplaceAll(text, {{"min", "m"}, {" ", ""}});
  text = compact;
  absl::Duration length;
  const int days = absl::ConsumeSuffix(&text, "d") ? 1 : absl::ConsumeSuffix(&text, "w") ? 7 : 0;
  if (double count = 0; absl::SimpleAtod(text, &count) && std::isfinite(count)) {
    length = absl::Seconds(days > 0 ? count * days * kDaySeconds : count);
  } else if (days > 0 || !absl::ParseDuration(text, &length)) {
    return std::nullopt;
  }
  const bool fits = length >= absl::Nanoseconds(1) && length <= absl::Hours(24 * 3650);
  return fits ? std::optional(length) : std::nullopt;
}

}  // namespace relocus::io
