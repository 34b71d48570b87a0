#include "client/io/table/time_steps.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_format.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr int64_t kWeekSeconds = 7 * kDaySeconds;
constexpr int64_t kAMonday = 4 * kDaySeconds;  // 1970-01-05.
constexpr int64_t kMostSteps = 100'000;

std::string Format(const std::string& format, int64_t clock) {
  return absl::FormatTime(format, absl::FromUnixSeconds(clock), absl::UTCTimeZone());
}

void NumberPeriods(const std::vector<int64_t>& clocks, int64_t period, TimeSteps& steps) {
  std::map<int64_t, int> numbers;
  for (const int64_t clock : clocks) numbers[clock - Into(period, clock)];
  for (auto& entry : numbers) entry.second = steps.calendar.periods++;
  for (const int64_t clock : clocks)
    steps.period_of.push_back(numbers[clock - Into(period, clock)]);
}

std::string LabelFormat(int64_t length, Fold fold, bool dated) {
  std::string clock = length % 60 == 0 ? "%H:%M" : "%H:%M:%S";
  if (fold == Fold::kDay || !dated) return clock;
  const std::string day = fold == Fold::kWeek ? "%a" : "%E4Y-%m-%d";
  return length % kDaySeconds == 0 ? day : day + " " + clock;
}

}  // namespace

int64_t Into(int64_t period, int64_t clock) {
  return ((clock - kAMonday) % period + period) % period;
}

int64_t StepStart(int64_t length, int64_t clock) {
  return clock - Into(length % kWeekSeconds == 0 ? kWeekSeconds : kDaySeconds, clock) % length;
}

std::string StepLabel(int64_t length, int64_t start, bool dated) {
  return Format(LabelFormat(length, Fold::kNone, dated), start);
}

TimeSteps CutNumbers(const std::vector<double>& times, absl::Duration length, Fold fold) {
  if (fold != Fold::kNone)
    throw BadInput(
        "--fold: the times are plain numbers, which have no days; a spreadsheet's serial dates "
        "need a column whose name ends in date");
  const double size = absl::ToDoubleSeconds(length);
  // 0.3 is in the fourth step of 0.1, whatever its last digits.
  const auto number = [&](double time) { return std::floor(time / size + 1e-9); };
  const double first = number(std::ranges::min(times));
  const double count = number(std::ranges::max(times)) - first + 1;
  if (count > kMostSteps)
    throw BadInput("--step: the times make over ", Count(kMostSteps, "step"),
                   "; use a longer step");
  TimeSteps steps = {
      .method = absl::StrCat("plain numbers, cut into ", Count(count, "step"), " of ", Exact(size)),
      .calendar = {.start = first * size, .length = size, .plain = true}};
  for (int t = 0; t < count; ++t)
    steps.labels.push_back(absl::StrFormat("%.15g", (first + t) * size + 0.0));
  for (const double time : times) steps.step_of.push_back(number(time) - first);
  return steps;
}

TimeSteps CutIntoSteps(const std::vector<Time>& times, absl::Duration length, Fold fold) {
  const int64_t seconds = absl::ToInt64Seconds(length);
  const int64_t period = fold == Fold::kWeek ? kWeekSeconds : kDaySeconds;
  const char* const period_name = fold == Fold::kWeek ? "week" : "day";
  const bool dated = times[0].dated;
  if (length != absl::Seconds(seconds)) throw BadInput("--step: must be a whole number of seconds");
  if (fold == Fold::kWeek && !dated) throw BadInput("--fold week: the times have no dates");
  if (fold != Fold::kNone && period % seconds != 0) {
    throw BadInput("--step: ", absl::FormatDuration(length), " does not divide a ", period_name);
  }
  std::vector<int64_t> clocks;
  clocks.reserve(times.size());
  for (const Time& time : times) {
    clocks.push_back(time.clock + (fold == Fold::kNone ? times[0].offset - time.offset : 0));
  }
  const auto [first, last] = std::ranges::minmax(clocks);
  const std::string span =
      dated ? Format(" from %E4Y-%m-%d", first) + Format(" to %E4Y-%m-%d", last) : "";
  int64_t start = kAMonday;
  int64_t count = period / seconds;
  if (fold == Fold::kNone) {
    start = StepStart(seconds, first);
    count = (last - start) / seconds + 1;
  }
  if (count > kMostSteps) {
    throw BadInput("--step: the times", span, " make ", Count(count, "step"), ", and the most is ",
                   Figure(kMostSteps), "; use a longer step or --fold, or look for a wrong date");
  }

  TimeSteps steps;
  const std::string format = LabelFormat(seconds, fold, dated);
  for (int64_t t = 0; t < count; ++t) steps.labels.push_back(Format(format, start + t * seconds));
  for (const int64_t clock : clocks) {
    steps.step_of.push_back((fold == Fold::kNone ? clock - start : Into(period, clock)) / seconds);
  }
  steps.calendar = {fold, fold == Fold::kNone ? 1.0 * start : 0, 1.0 * seconds};
  if (fold != Fold::kNone) NumberPeriods(clocks, period, steps);
  steps.method = absl::StrCat(
      fold == Fold::kNone ? "" : absl::StrCat("folded onto one ", period_name, " and "),
      "cut into ", Count(count, "step"), " of ", absl::FormatDuration(length));
  return steps;
}

}  // namespace relocus::io
