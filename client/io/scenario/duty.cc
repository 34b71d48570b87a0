#include "client/io/scenario/duty.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/io/read/source_in.h"
#include "client/io/table/text.h"
#include "client/io/table/times.h"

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
      : table_(table), times_(times), instance_(scenario.instance), calendar_(scenario.calendar) {
    FindColumns(notes);
  }

  std::vector<uint32_t> Counts(Notes& notes) {
    for (int row = 0; row < table_.row_count(); ++row) {
      const double count = table_.Number(row, count_column_).value_or(-1);
      if (count < 0 || count > kMostOnDuty || count != std::floor(count))
        table_.Refuse(row, count_column_, "is not a whole number from 0 to 1000000");
      for (const double time : TimesOf(row)) {
        const auto [other, added] =
            changes_.try_emplace(time, Change{static_cast<uint32_t>(count), row});
        if (!added && other->second.count != count)
          table_.Refuse(row, time_columns_.back(),
                        absl::StrCat("has another count in line ", table_.line(other->second.row)));
      }
    }
    std::vector<uint32_t> counts(instance_.steps_size());
    for (int t = 0; t < counts.size(); ++t) counts[t] = CountIn(t);
    const auto [least, most] = std::ranges::minmax(counts);
    notes.facts.push_back(absl::StrCat(table_.file_name(), ": from ", least, " to ", most,
                                       " on duty, by ", Quoted(table_.name(count_column_)), "."));
    return counts;
  }

 private:
  struct Change {
    uint32_t count = 0;
    int row = 0;
  };

  // Without the usual names, the count comes last and all else is the time.
  void FindColumns(Notes& notes) {
    const auto count =
        table_.Find("", "", {"onduty", "count", "k", "vehicles", "units", "facilities", "number"});
    const auto time = table_.Find("", "", {"time", "start", "starttime", "from", "hour"});
    count_column_ = count.value_or(table_.column_count() - 1);
    // Shifts with ends may overlap or leave gaps, which counts from their starts would hide.
    const bool by_name = count && time && !table_.Has({"end", "endtime", "until", "to", "finish"});
    if (by_name) {
      if (const auto day = table_.Find("", "", {"day", "weekday", "date"}))
        time_columns_.push_back(*day);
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

  // In the calendar's terms. A time of day comes again every day.
  std::vector<double> TimesOf(int row) const {
    const int column = time_columns_.back();
    if (calendar_.plain) {
      if (time_columns_.size() > 1 || !table_.IsNumber(row, column))
        table_.Refuse(row, column, "is not a plain number, as the rows' times are");
      return {*table_.Number(row, column)};
    }
    std::string text;
    for (const int part : time_columns_)
      absl::StrAppend(&text, text.empty() ? "" : " ", table_.cell(row, part));
    const std::pair<absl::string_view, absl::string_view> words =
        absl::StrSplit(text, absl::MaxSplits(' ', 1));
    std::optional<int> weekday;
    if (const int day = WeekdayNamed(words.first); day > 0) weekday = day - 1;
    const Time time = ReadTime(row, std::string(!weekday               ? text
                                                : words.second.empty() ? "0"
                                                                       : words.second));
    if (calendar_.fold == Fold::kDay && weekday)
      table_.Refuse(row, time_columns_[0], "names a day of the week, which needs --fold week");
    if (calendar_.fold == Fold::kNone && time.dated) return {1.0 * time.clock};
    if (time.dated && calendar_.fold == Fold::kWeek)
      weekday = Into(7 * kDaySeconds, time.clock) / kDaySeconds;
    // Those of the week before the first step count too.
    const bool folded = calendar_.fold != Fold::kNone;
    const int64_t start = calendar_.spans[0].first;
    const int64_t begin = folded ? 0 : start - Into(kDaySeconds, start) - 7 * kDaySeconds;
    std::vector<double> times;
    for (int64_t day = begin; day < calendar_.spans.back().second; day += kDaySeconds) {
      if (!weekday || *weekday == (folded ? day : Into(7 * kDaySeconds, day)) / kDaySeconds)
        times.push_back(day + Into(kDaySeconds, time.clock));
    }
    return times;
  }

  // A bare number is an hour.
  Time ReadTime(int row, const std::string& text) const {
    if (double hour = 0; absl::SimpleAtod(text, &hour)) {
      if (!(hour >= 0 && hour <= 24))
        table_.Refuse(row, time_columns_.back(), "is not an hour from 0 to 24");
      return {.clock = std::llround(hour * 3600), .dated = false};
    }
    const Table cell(table_.file_name(), {table_.name(time_columns_.back())}, {text},
                     {table_.line(row)});
    Notes unused;
    return ReadTimes(cell, {0}, {0}, {.order = times_.order, .zone = times_.zone}, unused)[0];
  }

  uint32_t CountIn(int t) const {
    // 0.3 begins the fourth step of 0.1, whatever its last digits.
    const double begin = calendar_.spans[t].first + 1e-9 * calendar_.length;
    const double end = calendar_.spans[t].second - 1e-9 * calendar_.length;
    const std::string step = Quoted(instance_.steps(t).label());
    auto next = changes_.upper_bound(begin);
    if (next == changes_.begin() && calendar_.fold == Fold::kNone)
      throw BadInput(table_.file_name(), ": gives no count for the step ", step,
                     ", which comes before its first time");
    const uint32_t count =
        std::prev(next == changes_.begin() ? changes_.end() : next)->second.count;
    for (; next != changes_.end() && next->first < end; ++next) {
      if (next->second.count != count)
        table_.Refuse(
            next->second.row, time_columns_.back(),
            absl::StrCat("changes the count within the step ", step, "; use a shorter --step"));
    }
    return count;
  }

  const Table& table_;
  const TimeOptions times_;
  const v1::Instance& instance_;
  const Calendar& calendar_;
  int count_column_ = 0;
  std::vector<int> time_columns_;
  std::map<double, Change> changes_;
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
  return DutyFile(table, scenario, options.times, notes).Counts(notes);
}

}  // namespace relocus::io
