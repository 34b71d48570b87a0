#include "client/io/scenario/duty.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/io/read/source_in.h"
#include "client/io/scenario/timetable.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr double kMostOnDuty = 1'000'000;

bool IsDutyList(const std::string& text) {
  return text.find_first_not_of("0123456789,+-. ") == std::string::npos && text != "-";
}

std::vector<uint32_t> ReadList(const std::string& text, int steps) {
  std::vector<uint32_t> counts;
  for (const absl::string_view entry : absl::StrSplit(text, ',')) {
    if (!absl::SimpleAtoi(entry, &counts.emplace_back()) || counts.back() > kMostOnDuty)
      throw BadInput("--on-duty: ", Quoted(entry), " is not a whole number from 0 to 1000000");
  }
  if (counts.size() != 1 && counts.size() != steps)
    throw BadInput("--on-duty: lists ", Count(counts.size(), "count"), " for ",
                   Count(steps, "step"),
                   "; give one for all, one for each, or a file of times and counts");
  return counts;
}

class DutyFile {
 public:
  DutyFile(const Table& table, const Scenario& scenario, const TimeOptions& times, Notes& notes)
      : table_(table), instance_(scenario.instance), timetable_(table, scenario, times, "count") {
    FindColumns(notes);
  }

  std::vector<uint32_t> Counts(Notes& notes) {
    for (int row = 0; row < table_.row_count(); ++row) {
      const double count = table_.Number(row, count_column_).value_or(-1);
      if (count < 0 || count > kMostOnDuty || count != std::floor(count))
        table_.Refuse(row, count_column_, "is not a whole number from 0 to 1000000");
      timetable_.Add(row, time_columns_, count);
    }
    std::vector<uint32_t> counts(instance_.steps_size());
    for (int t = 0; t < counts.size(); ++t) {
      const int count = timetable_.ValueIn(t);
      if (count < 0)
        throw BadInput(table_.file_name(), ": gives no count for the step ",
                       Quoted(instance_.steps(t).label()), ", which comes before its first time");
      counts[t] = count;
    }
    const auto [least, most] = std::ranges::minmax(counts);
    notes.facts.push_back(absl::StrCat(table_.file_name(), ": from ", least, " to ", most,
                                       " on duty, by ", Quoted(table_.name(count_column_)), "."));
    return counts;
  }

 private:
  // Without the usual names, the count comes last and all else is the time.
  void FindColumns(Notes& notes) {
    const auto count =
        table_.Find("", "", {"onduty", "count", "k", "vehicles", "units", "facilities", "number"});
    const auto time = table_.Find("", "", kStartColumn);
    count_column_ = count.value_or(table_.column_count() - 1);
    // Shifts with ends may overlap or leave gaps, which counts from their starts would hide.
    const bool by_name = count && time && !table_.Has(kEndColumn);
    if (by_name) {
      if (const auto day = table_.Find("", "", kDayColumn)) time_columns_.push_back(*day);
      time_columns_.push_back(*time);
    }
    for (int column = 0; column < table_.column_count(); ++column) {
      if (column == count_column_ || std::ranges::count(time_columns_, column) > 0) continue;
      by_name ? notes.warnings.push_back(absl::StrCat(table_.file_name(), ": the column ",
                                                      Quoted(table_.name(column)), " is not used"))
              : time_columns_.push_back(column);
    }
    const auto is_clock = [&](int column) {
      return table_.cell(0, column).find(':') <= 2 || table_.IsNumber(0, column);
    };
    if (time_columns_.empty() || time_columns_.size() > 2 ||
        (time_columns_.size() == 2 && (is_clock(time_columns_[0]) || !is_clock(time_columns_[1]))))
      throw BadInput(table_.file_name(),
                     ": needs just a time and a count in each row, perhaps after a day; each count "
                     "holds until the next time");
  }

  const Table& table_;
  const v1::Instance& instance_;
  Timetable timetable_;
  int count_column_ = 0;
  std::vector<int> time_columns_;
};

}  // namespace

std::vector<uint32_t> ReadDuty(const std::string& text, const Scenario& scenario,
                               const FileOptions& options, Notes& notes) {
  const int steps = scenario.instance.steps_size();
  if (IsDutyList(text)) return ReadList(text, steps);
  if (scenario.calendar.length == 0)
    throw BadInput("--on-duty: a file of times needs --step or --fold, and rows that have times");
  Table table = ReadTable(text, options, notes);
  table.DoubtHeader();
  NoteDrift(table, scenario.calendar, notes);
  return DutyFile(table, scenario, options.times, notes).Counts(notes);
}

}  // namespace relocus::io
