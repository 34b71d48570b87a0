// Which columns hold the time, and what part of it.
#include <algorithm>

#include "client/io/table/times.h"

namespace relocus::io {
namespace {

constexpr absl::string_view kFlag = "--time-column";
constexpr Table::Names kStamp = {"timestamp", "datetime", "*timestamp", "*datetime",
                                 "zeitstempel|horodatage|fechahora|datahora|dateheure"};
constexpr Table::Names kDate = {"date", "*date", "datum|fecha|data|дата|日期|日付"};
constexpr Table::Names kTime = {"time",
                                "timeofday|uhrzeit|zeit|heure|hora|ora|tijd|время|时间|時刻"};
constexpr Table::Names kYear = {"year", "yr", "yyyy", "jahr|annee|ano|anno|jaar"};
constexpr Table::Names kMonth = {"month", "mon", "mo", "monat|mois|mes|mese|maand"};
constexpr Table::Names kDay = {"day", "dayofmonth", "dd", "tag|jour|dia|giorno|dag"};
constexpr Table::Names kHour = {"hour", "hr", "hourofday", "hh", "stunde|uur"};
constexpr Table::Names kMinute = {"minute", "min", "minuto|minuut"};
constexpr Table::Names kSecond = {"second", "sec", "sekunde|seconde|segundo"};
constexpr Table::Names kYearAndMonth = {"month|yearmonth|yyyymm"};
constexpr Table::Names kAnyHour = {"*hour|~hour|~hr"};
constexpr Table::Names kClock = {"*hhmm|*hhmmss|~hhmm|~hhmmss"};
constexpr Table::Names kCount = {"frame", "frameid", "step", "seconds", "t", "period"};
// Lengths of time, which look like times of day or counts.
constexpr Table::Names kLength = {
    "*duration|duration*|response*|travel*|driv*|wait*|turnout*|dwell*|lead*|total*|handling*|"
    "processing*|servicetime|triptime|ridetime|turnaround*"};

// Adds the parts in order, as far as the table has them.
void AddParts(const Table& table, std::initializer_list<Table::Names> parts,
              std::vector<int>& columns) {
  for (const Table::Names names : parts) {
    const auto column = table.Find("", kFlag, names);
    if (!column) return;
    columns.push_back(*column);
  }
}

std::optional<WrittenTime> SampleOf(const Table& table, int column) {
  return TimeIn(table, table.FirstFilled(column), column);
}

bool HoldsHalves(const Table& table, int column) {
  return table.Holds(column, [](absl::string_view text) { return Heading(text).Matches("am|pm"); });
}

// Under a header, numbers are no times unless the name says so. Nor are lengths of time.
std::vector<int> ColumnsOfTimes(const Table& table) {
  std::vector<int> columns;
  for (int column = 0; column < table.column_count(); ++column) {
    const std::optional<WrittenTime> time = SampleOf(table, column);
    if (time && !time->coarse && (time->dated || !table.Is(column, kLength)) &&
        (!table.has_header() || !table.IsNumber(table.FirstFilled(column), column)))
      columns.push_back(column);
  }

  return columns;
}

// A date and a time of day may stand side by side. Any more are the user's to choose from.
std::vector<int> FindByContent(const Table& table) {
  const std::vector<int> columns = ColumnsOfTimes(table);
  const auto dated = [&](int column) { return SampleOf(table, column)->dated; };
  if (columns.size() > 2 || (columns.size() == 2 && dated(columns[0]) == dated(columns[1])))
    table.Lacks("single time", kFlag);
  return columns;
}

// 5, 830 or 2030, with some of four digits.
bool HoldsCompactClocks(const Table& table, int column) {
  return table.Holds(column, [](absl::string_view text) {
    return IsNumber(text) && (text.size() <= 2 || ParseClock(text));
  }) && !table.Holds(column, [](absl::string_view text) { return text.size() < 4; });
}

// One column, or those of year, month and day.
std::vector<int> FindDate(const Table& table) {
  // "candidate" ends as a date does.
  const auto may_be_date = [&](int column) {
    return table.Is(column, {"~date"}) || SampleOf(table, column);
  };
  if (const auto date = table.Find("", kFlag, kDate, may_be_date)) return {*date};
  std::vector<int> columns;
  if (table.Has(kYear) && table.Has(kMonth) && table.Has(kDay))
    AddParts(table, {kYear, kMonth, kDay}, columns);
  return columns;
}

// Bare numbers under a name such as "ride_time" give way to real times.
std::optional<int> FindTime(const Table& table, bool has_date, bool has_times) {
  if (const auto time = table.Find("", kFlag, kTime)) return time;
  if (const auto clock = table.Find("", kFlag, kClock)) return clock;
  return table.Find("", kFlag, {"*time", "when", "createdat"}, [&](int column) {
    const std::optional<WrittenTime> time = SampleOf(table, column);
    if (time && time->dated) return true;
    if (table.Is(column, kLength)) return false;
    if (!table.IsNumber(table.FirstFilled(column), column)) return true;
    return has_date ? HoldsCompactClocks(table, column) : !has_times;
  });
}

// Whether the column has times of day of its own.
bool HasClocks(const Table& table, int column) {
  for (int row = 0; row < table.sample_size(); ++row) {
    const std::optional<WrittenTime> time = ParseTime(table.cell(row, column));
    if (time && time->seconds != 0) return true;
  }
  return false;
}

std::vector<int> FindByName(const Table& table) {
  if (const auto both = table.Find("", kFlag, kStamp)) return {*both};
  std::vector<int> columns = FindDate(table);
  std::vector<int> timed = ColumnsOfTimes(table);
  const auto dated = [&](int column) { return SampleOf(table, column)->dated; };
  if (const auto time = FindTime(table, !columns.empty(), !timed.empty())) {
    // A time of day, with its date under some other name.
    if (columns.empty() && timed.size() == 2 && std::ranges::count(timed, *time) > 0 &&
        !dated(*time) && dated(timed[0]) != dated(timed[1]))
      return timed;
    if (columns.size() != 1 || SampleOf(table, *time) || !HasClocks(table, columns[0]))
      columns.push_back(*time);
    return columns;
  }
  if (columns.empty() && table.Has(kHour)) columns = FindByContent(table);
  if (!columns.empty() && HasClocks(table, columns.back())) return columns;
  const size_t dates = columns.size();
  AddParts(table, {kHour, kMinute, kSecond}, columns);
  if (dates == 0 || columns.size() > dates) return columns;
  std::erase_if(timed, dated);
  if (timed.size() > 1) table.Lacks("single time", kFlag);
  const std::optional<int> clock = timed.empty() ? table.First({"~hour"}) : timed[0];
  if (clock && !table.Is(*clock, {"~per"})) columns.push_back(*clock);
  return columns;
}

// These are times only if there is nothing better, and most of them only if the steps ask for one.
std::vector<int> FindUnlikely(const Table& table, const TimeOptions& options) {
  if (const auto column = table.Find("", kFlag, {"*time"})) return {*column};
  if (!options.needs_clock) return {};
  const auto has_time = [&](int column) {
    return SampleOf(table, column) && !table.IsNumber(table.FirstFilled(column), column);
  };
  if (const auto column = table.Find("", kFlag, {"*"}, has_time)) return {*column};
  std::vector<int> columns;
  if (options.needs_months) AddParts(table, {kYear, kMonth}, columns);
  if (columns.empty()) AddParts(table, {options.needs_months ? kYearAndMonth : kAnyHour}, columns);
  return columns;
}

}  // namespace

std::vector<int> FindTimeColumns(const Table& table, const std::vector<std::string>& chosen,
                                 const TimeOptions& options) {
  std::vector<int> columns;
  for (const std::string& name : chosen) {
    if (const auto column = table.Find(name, kFlag, {})) columns.push_back(*column);
  }
  if (columns.empty()) columns = FindByName(table);
  if (columns.empty()) {
    if (const auto count = table.Find("", kFlag, kCount)) return {*count};
    columns = FindByContent(table);
  }
  if (columns.empty()) columns = FindUnlikely(table, options);
  if (!columns.empty() && columns.back() + 1 < table.column_count() &&
      HoldsHalves(table, columns.back() + 1))
    columns.push_back(columns.back() + 1);
  return columns;
}

std::vector<TimePart> PartsOf(const Table& table, const std::vector<int>& columns,
                              const TimeOptions& options) {
  std::vector<TimePart> parts;
  for (const int column : columns) {
    int part = 0;
    for (const Table::Names names : {kYear, kMonth, kDay, kHour, kMinute, kSecond, kClock}) {
      if (table.Is(column, names)) break;
      ++part;
    }
    if (part == kHalfPart && !HoldsHalves(table, column)) part = kWholePart;
    const auto is_hour = [](absl::string_view text) {
      return IsNumber(text) && ParseNumeral(text)->value <= 24;
    };
    const auto is_clock = [](absl::string_view text) {
      return text.size() == 4 && ParseClock(text);
    };
    if (part == kWholePart && (options.needs_clock || columns.size() > 1) &&
        table.Is(column, kAnyHour) && table.Holds(column, is_hour))
      part = kHourPart;
    if (part == kHourPart && table.Holds(column, is_clock) &&
        !table.Holds(column, [](absl::string_view text) { return DecimalsOf(text) > 0; }))
      part = kClockPart;
    // A day or a month alone is a date, or a count.
    parts.push_back(columns.size() == 1 && part != kHourPart && part != kClockPart
                        ? kWholePart
                        : static_cast<TimePart>(part));
  }
  const bool numbers = IsPlainNumber(table, table.FirstFilled(columns[0]), columns[0]);
  if (parts.size() > 2 && std::ranges::count(parts, kWholePart) > 1 && numbers) {
    for (int i = 0; i < parts.size(); ++i) {
      if (parts[i] != kHalfPart) parts[i] = static_cast<TimePart>(std::min<int>(i, kSecondPart));
    }
  }
  // What follows a date is a time of day.
  for (size_t i = 1; i < parts.size(); ++i) {
    const std::optional<WrittenTime> before = SampleOf(table, columns[i - 1]);
    if (parts[i] == kWholePart && (parts[i - 1] == kDayPart || (before && before->dated)))
      parts[i] = kClockPart;
  }
  return parts;
}

}  // namespace relocus::io
