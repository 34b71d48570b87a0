// Which columns hold the time, and what part of it.
#include <algorithm>

#include "absl/strings/match.h"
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

std::vector<int> FindByName(const Table& table) {
  if (const auto both = table.Find("", kFlag, kStamp)) return {*both};
  std::vector<int> columns;
  // "candidate" ends as a date does.
  const auto may_be_date = [&](int column) {
    return table.Is(column, {"date|~date"}) || SampleOf(table, column);
  };
  if (const auto date = table.Find("", kFlag, kDate, may_be_date)) {
    columns.push_back(*date);
  } else if (table.Has(kYear) && table.Has(kMonth) && table.Has(kDay)) {
    AddParts(table, {kYear, kMonth, kDay}, columns);
  }
  const std::vector<int> timed = ColumnsOfTimes(table);
  // Bare numbers under a name such as "ride_time" give way to real times, unless they are 0830.
  const auto may_be_time = [&](int column) {
    const std::optional<WrittenTime> time = SampleOf(table, column);
    if (time && time->dated) return true;
    if (table.Is(column, kLength)) return false;
    return time || !table.IsNumber(table.FirstFilled(column), column) ||
           (columns.empty() ? timed.empty() : table.Holds(column, [](absl::string_view text) {
             return text.size() <= 6 &&
                    ParseClock(text.size() <= 2 ? absl::StrCat("00", text) : std::string(text));
           }));
  };
  auto time = table.Find("", kFlag, kTime);
  if (!time) time = table.Find("", kFlag, kClock);
  if (!time) time = table.Find("", kFlag, {"*time", "when", "createdat"}, may_be_time);
  if (time) {
    // A time of day with a date under some other name.
    const bool undated =
        columns.empty() && SampleOf(table, *time) && !SampleOf(table, *time)->dated;
    if (undated && timed.size() == 2 &&
        SampleOf(table, timed[0])->dated != SampleOf(table, timed[1])->dated)
      return timed;
    columns.push_back(*time);
    return columns;
  }
  if (columns.empty() && table.Has(kHour)) columns = FindByContent(table);
  if (!columns.empty() &&
      absl::StrContains(table.cell(table.FirstFilled(columns.back()), columns.back()), ':'))
    return columns;
  const size_t dates = columns.size();
  AddParts(table, {kHour, kMinute, kSecond}, columns);
  if (dates == 0 || columns.size() > dates) return columns;
  for (const int column : timed) {
    if (!SampleOf(table, column)->dated) columns.push_back(column);
  }
  if (columns.size() > dates + 1) table.Lacks("single time", kFlag);
  if (const auto hour = table.First({"~hour"});
      hour && columns.size() == dates && !table.Is(*hour, {"~per"}))
    columns.push_back(*hour);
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
