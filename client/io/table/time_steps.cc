#include "client/io/table/time_steps.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_format.h"
#include "absl/time/civil_time.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr int64_t kWeekSeconds = 7 * kDaySeconds;
constexpr int64_t kAMonday = 4 * kDaySeconds;  // 1970-01-05.
constexpr int64_t kMicros = 1'000'000;
constexpr int64_t kMostSteps = 100'000;
constexpr char kFormatAdvice[] = "; --time-format serial, epoch or compact reads them as dates";

std::string Format(const std::string& format, int64_t micros) {
  return absl::FormatTime(format, absl::FromUnixMicros(micros), absl::UTCTimeZone());
}

std::string NameOfOffset(int32_t offset) {
  return absl::FormatTime("UTC%Ez", absl::UnixEpoch(), absl::FixedTimeZone(offset));
}

std::string NameOf(const absl::TimeZone& zone) {
  return zone.name().starts_with("Fixed/") ? NameOfOffset(zone.At(absl::UnixEpoch()).offset)
                                           : zone.name();
}

int64_t MicrosOf(StepLength length) {
  const int64_t micros = std::llround(absl::ToDoubleMicroseconds(length.duration));
  if (micros == 0) throw BadInput("--step: must be a microsecond at least");
  return micros;
}

// From January 1970.
int64_t MonthOf(const Time& time) {
  return absl::CivilMonth(absl::CivilSecond() + time.clock) - absl::CivilMonth();
}

std::string LabelFormat(int64_t micros, Fold fold, bool dated) {
  std::string clock = micros % (60 * kMicros) == 0 ? "%H:%M"
                      : micros % kMicros == 0      ? "%H:%M:%S"
                      : micros % 1000 == 0         ? "%H:%M:%E3S"
                                                   : "%H:%M:%E6S";
  if (fold == Fold::kDay || !dated) return clock;
  const std::string day = fold == Fold::kWeek ? "%a" : "%E4Y-%m-%d";
  return micros % (kDaySeconds * kMicros) == 0 ? day : day + " " + clock;
}

void RequireFewSteps(const std::vector<Time>& times, int64_t count) {
  if (count <= kMostSteps) return;
  const auto [first, last] = std::ranges::minmax(times, {}, &Time::clock);
  const std::string span = first.dated ? Format(" from %E4Y-%m-%d", first.clock * kMicros) +
                                             Format(" to %E4Y-%m-%d", last.clock * kMicros)
                                       : "";
  throw BadInput("--step: the times", span, " make ", Count(count, "step"), ", and the most is ",
                 Figure(kMostSteps), "; use a longer step or --fold, or look for a wrong date");
}

void CutUnfolded(const std::vector<Time>& times, StepLength length, const TimeOptions& options,
                 TimeSteps& steps) {
  const StepGrid grid(length, times, options.zone);
  int64_t count = 0;
  for (const Time& time : times) {
    const int64_t number = grid.NumberOf(time);
    count = std::max(count, number + 1);
    steps.step_of.push_back(std::min(number, kMostSteps));
  }
  RequireFewSteps(times, count);
  for (int64_t t = 0; t < count; ++t) {
    steps.labels.push_back(grid.Label(t));
    steps.calendar.spans.push_back(grid.Span(t));
    if (times[0].dated) steps.starts.push_back(grid.Start(t));
  }
}

void CutFolded(const std::vector<Time>& times, StepLength length, TimeSteps& steps) {
  Calendar& calendar = steps.calendar;
  const int64_t period = calendar.fold == Fold::kWeek ? kWeekSeconds : kDaySeconds;
  const int64_t micros = MicrosOf(length);
  if (calendar.fold == Fold::kWeek && !times[0].dated)
    throw BadInput("--fold week: the times have no dates");
  if (period * kMicros % micros != 0)
    throw BadInput("--step: ", Describe(length), " does not divide a ", calendar.period());
  const int64_t count = period * kMicros / micros;
  RequireFewSteps(times, count);
  const std::string format = LabelFormat(micros, calendar.fold, times[0].dated);
  for (int64_t t = 0; t < count; ++t) {
    steps.labels.push_back(Format(format, kAMonday * kMicros + t * micros));
    calendar.spans.emplace_back(t * calendar.length, (t + 1) * calendar.length);
  }
  // Hour 24 of no date is hour 0 of the same day.
  const auto period_of = [&](const Time& time) {
    return time.dated ? time.clock - Into(period, time.clock) : 0;
  };
  std::map<int64_t, int> numbers;
  for (const Time& time : times) numbers[period_of(time)];
  for (auto& entry : numbers) entry.second = calendar.periods++;
  for (const Time& time : times) {
    steps.step_of.push_back((Into(period, time.clock) * kMicros + time.micros) / micros);
    steps.period_of.push_back(numbers[period_of(time)]);
  }
  steps.method = absl::StrCat("folded onto one ", calendar.period(), " and ");
}

}  // namespace

int64_t Into(int64_t period, int64_t clock) {
  return ((clock - kAMonday) % period + period) % period;
}

StepGrid::StepGrid(StepLength length, const std::vector<Time>& times,
                   std::optional<absl::TimeZone> zone)
    : length_(length),
      micros_(MicrosOf(length)),
      by_clock_(length.duration > absl::Hours(1)),
      dated_(times[0].dated),
      zoned_(times[0].zoned),
      offset_(times[0].offset),
      zone_(dated_ ? zone : std::nullopt) {
  if (length.months > 0 && !dated_) throw BadInput("--step: the times have no dates, so no months");
  const Time& first =
      *std::ranges::min_element(times, {}, [&](const Time& time) { return Micros(time); });
  if (length.months > 0) {
    origin_ = MonthOf(first) - (MonthOf(first) % 12 + 12) % 12 % length.months;
    return;
  }
  const int64_t period = micros_ % (kWeekSeconds * kMicros) == 0 ? kWeekSeconds : kDaySeconds;
  const int64_t clock = (Micros(first) - first.micros) / kMicros;
  origin_ = Micros(first) - (Into(period, clock) * kMicros + first.micros) % micros_;
}

int64_t StepGrid::Micros(const Time& time) const {
  return (time.clock + (by_clock_ ? 0 : offset_ - time.offset)) * kMicros + time.micros;
}

int64_t StepGrid::NumberOf(const Time& time) const {
  return length_.months > 0 ? (MonthOf(time) - origin_) / length_.months
                            : (Micros(time) - origin_) / micros_;
}

int64_t StepGrid::Begin(int64_t number) const {
  if (length_.months > 0) {
    const absl::CivilSecond first = absl::CivilMonth() + origin_ + number * length_.months;
    return (first - absl::CivilSecond()) * kMicros;
  }
  const int64_t begin = origin_ + number * micros_;
  if (by_clock_ || !zone_) return begin;
  return begin +
         (zone_->At(absl::FromUnixMicros(begin - offset_ * kMicros)).offset - offset_) * kMicros;
}

std::pair<double, double> StepGrid::Span(int64_t number) const {
  const int64_t begin = Begin(number);
  return {1.0 * begin / kMicros, 1.0 * (by_clock_ ? Begin(number + 1) : begin + micros_) / kMicros};
}

Time StepGrid::Start(int64_t number) const {
  const int64_t begin = Begin(number);
  const int32_t micros = (begin % kMicros + kMicros) % kMicros;
  const int32_t offset = by_clock_ ? 0 : offset_ + (begin - origin_ - number * micros_) / kMicros;
  return {(begin - micros) / kMicros, micros, offset, dated_, zoned_ && !by_clock_};
}

std::string StepGrid::Label(int64_t number) const {
  if (length_.months > 0)
    return Format(length_.months % 12 == 0 ? "%E4Y" : "%E4Y-%m", Begin(number));
  const std::string format = LabelFormat(micros_, Fold::kNone, dated_);
  if (by_clock_ || !zone_) return Format(format, Begin(number));
  // The hour that comes twice is told apart by its offset.
  const absl::Time instant = absl::FromUnixMicros(origin_ + number * micros_ - offset_ * kMicros);
  const bool repeated = zone_->At(zone_->At(instant).cs).kind == absl::TimeZone::TimeInfo::REPEATED;
  return absl::FormatTime(repeated ? format + "%Ez" : format, instant, *zone_);
}

std::string Describe(StepLength length) {
  if (length.months == 0) return absl::FormatDuration(length.duration);
  return length.months % 12 == 0 ? Count(length.months / 12, "year")
                                 : Count(length.months, "month");
}

void KeepToOneZone(std::vector<Time>& times, const TimeOptions& options, Notes& notes) {
  const auto [least, most] = std::ranges::minmax(times, {}, &Time::offset);
  if (options.zone || most.offset - least.offset <= 3600) return;
  const int32_t offset = times[0].offset;
  for (Time& time : times) time.clock += offset - std::exchange(time.offset, offset);
  notes.warnings.push_back(
      absl::StrCat("the times are in several zones, and the steps go by the first, ",
                   NameOfOffset(offset), "; --time-zone chooses another"));
}

double CountOf(StepLength length) {
  if (length.months > 0)
    throw BadInput("--step: the times are plain numbers, which have no months", kFormatAdvice);
  return absl::ToDoubleSeconds(length.duration);
}

TimeSteps CutNumbers(const std::vector<double>& times, StepLength length, Fold fold) {
  if (fold != Fold::kNone)
    throw BadInput("--fold: the times are plain numbers, which have no days", kFormatAdvice);
  const double size = CountOf(length);
  // 0.3 is in the fourth step of 0.1, whatever its last digits.
  const auto number = [&](double time) { return std::floor(time / size + 1e-9); };
  const double first = number(std::ranges::min(times));
  const double count = number(std::ranges::max(times)) - first + 1;
  if (count > kMostSteps)
    throw BadInput("--step: the times make over ", Count(kMostSteps, "step"),
                   "; use a longer step");
  TimeSteps steps = {
      .method = absl::StrCat("plain numbers, cut into ", Count(count, "step"), " of ", Exact(size)),
      .calendar = {.length = size, .plain = true}};
  for (int t = 0; t < count; ++t) {
    steps.labels.push_back(absl::StrFormat("%.15g", (first + t) * size + 0.0));
    steps.calendar.spans.emplace_back((first + t) * size, (first + t + 1) * size);
  }
  for (const double time : times) steps.step_of.push_back(number(time) - first);
  return steps;
}

TimeSteps CutIntoSteps(std::vector<Time> times, StepLength length, Fold fold,
                       const TimeOptions& options, Notes& notes) {
  if (fold == Fold::kNone) KeepToOneZone(times, options, notes);
  TimeSteps steps = {.calendar = {.fold = fold, .length = absl::ToDoubleSeconds(length.duration)}};
  fold == Fold::kNone ? CutUnfolded(times, length, options, steps)
                      : CutFolded(times, length, steps);
  absl::StrAppend(&steps.method, "cut into ", Count(steps.labels.size(), "step"), " of ",
                  Describe(length),
                  options.zone ? ", by the clock of " + NameOf(*options.zone) : "");
  steps.calendar.drifts = fold == Fold::kNone && !options.zone && length.months == 0 &&
                          length.duration <= absl::Hours(1) &&
                          std::ranges::count(times, times[0].offset, &Time::offset) < times.size();
  const auto in_utc = [](const Time& time) { return time.zoned && time.offset == 0; };
  if (!options.zone && std::ranges::any_of(times, in_utc)) {
    if (fold != Fold::kNone &&
        !std::ranges::any_of(times, [](const Time& time) { return time.offset == 3600; })) {
      notes.warnings.emplace_back(
          "times in UTC are folded as they are, so daylight saving shifts the hours; --time-zone "
          "with a name such as America/New_York gives local time");
    } else if (std::ranges::all_of(times, in_utc)) {
      steps.method += ", by UTC; --time-zone gives local time";
    }
  }
  if (length.duration < absl::Hours(24) && times.size() > 1 && times[0].dated &&
      fold != Fold::kWeek && std::ranges::all_of(times, [](const Time& time) {
        return time.clock % kDaySeconds == 0 && time.micros == 0;
      }))
    notes.warnings.emplace_back(
        "every time is at midnight; if the time of day has a column of its own, give --time-column "
        "for each of the two");
  return steps;
}

}  // namespace relocus::io
