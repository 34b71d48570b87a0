// The times of a table's rows.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/table/table.h"
#include "client/io/table/time_options.h"
#include "client/io/table/time_text.h"

namespace relocus::io {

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
