// The times of a further file, such as one of shifts, on the calendar of the rows.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/io/scenario/scenario.h"

namespace relocus::io {

inline constexpr Table::Names kStartColumn = {"time", "start", "starttime", "from", "hour"};
inline constexpr Table::Names kEndColumn = {"end", "endtime", "until", "to", "finish"};
inline constexpr Table::Names kDayColumn = {"day", "weekday", "date"};

// For a file of times: warns if the steps are not on its clock throughout.
void NoteDrift(const Table& table, const Calendar& calendar, Notes& notes);

// A value that holds from each of its times until the next. Faults throw BadInput.
class Timetable {
 public:
  // The scenario's rows have times. `noun` says what a value is. The arguments must outlive this.
  Timetable(const Table& table, const Scenario& scenario, const TimeOptions& times,
            std::string noun)
      : table_(table),
        times_(times),
        instance_(scenario.instance),
        calendar_(scenario.calendar),
        noun_(std::move(noun)) {}

  // `columns` hold a time, perhaps after a day, or days such as Mon-Fri. A time of day comes again
  // every day.
  void Add(int row, const std::vector<int>& columns, int value);
  // Ends each of the times so far at the next time in this column, after which `value` holds.
  void EndAt(int row, int column, int value);

  // On the local clock, if the row has a date.
  std::optional<int64_t> DateOf(int row, const std::vector<int>& columns) const;

  // Folded, the last value holds until the first time. Otherwise that has none, which is -1.
  int ValueIn(int step) const;

 private:
  struct Change {
    int value = 0;
    int row = 0;
    int column = 0;
  };

  struct Moment {
    Time time;
    std::vector<int> weekdays;  // From 0 for Monday. None: any.
  };

  Moment MomentOf(int row, const std::vector<int>& columns) const;
  // In the calendar's terms, and rising.
  std::vector<double> TimesOf(int row, const std::vector<int>& columns) const;
  Time ReadTime(int row, int column, const std::string& text) const;

  const Table& table_;
  const TimeOptions& times_;
  const v1::Instance& instance_;
  const Calendar& calendar_;
  const std::string noun_;
  std::map<double, Change> changes_;
};

}  // namespace relocus::io
