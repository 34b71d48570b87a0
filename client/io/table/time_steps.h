#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/io/table/times.h"

namespace relocus::io {

enum class Fold { kNone, kDay, kWeek };

// How time was cut.
struct Calendar {
  Fold fold = Fold::kNone;
  // By step: when it begins and ends, in seconds on the local clock or in the file's own count. A
  // folded calendar begins at 0. Empty if there are no times.
  std::vector<std::pair<double, double>> spans;
  double length = 0;    // Of a step; for months, the mean.
  bool plain = false;   // Whether the times are counts.
  bool drifts = false;  // Whether the steps keep one offset, though the rows' clock changes.
  int periods = 0;      // If it is folded: the days or weeks that have rows.

  // "day" or "week".
  std::string period() const { return fold == Fold::kWeek ? "week" : "day"; }
};

struct TimeSteps {
  std::vector<std::string>
      labels;                // When each step begins: "08:00", "Mon 08:00", "2024-03-31 08:00".
  std::vector<int> step_of;  // By time.
  std::string method;        // For the user: "cut into 24 steps of 1h".
  Calendar calendar;
  std::vector<int>
      period_of;  // If it is folded, by time: its day or week, among those that have rows.
  std::vector<Time> starts;  // By step, unless it is folded or has no dates.
};

// Steps of one length, counted from the midnight before the earliest time; from Monday for whole
// weeks, and from January for months. Those of over an hour go by the local clock, so a day may
// have 23 hours. Shorter ones go by the time that passes.
class StepGrid {
 public:
  // Throws BadInput.
  StepGrid(StepLength length, const std::vector<Time>& times, std::optional<absl::TimeZone> zone);

  // From 0 for the step of the earliest time.
  int64_t NumberOf(const Time& time) const;
  // On the local clock.
  std::pair<double, double> Span(int64_t number) const;
  std::string Label(int64_t number) const;
  // A step that goes by the clock has no offset.
  Time Start(int64_t number) const;

 private:
  int64_t Micros(const Time& time) const;
  // On the local clock, in microseconds.
  int64_t Begin(int64_t number) const;

  StepLength length_;
  int64_t micros_;  // The length.
  bool by_clock_;
  bool dated_;
  bool zoned_;
  int32_t offset_;  // Of the clock that short steps are counted on.
  std::optional<absl::TimeZone> zone_;
  int64_t origin_ = 0;  // In microseconds, or in months.
};

// "1h", "3 months".
std::string Describe(StepLength length);

// Times from zones that are over an hour apart are moved to that of the first, with a warning.
// Offsets within an hour are taken for daylight saving.
void KeepToOneZone(std::vector<Time>& times, const TimeOptions& options, Notes& notes);

// Cuts time into such steps. Folding lays all days or weeks over each other, by the local clock.
// Throws BadInput.
TimeSteps CutIntoSteps(std::vector<Time> times, StepLength length, Fold fold,
                       const TimeOptions& options, Notes& notes);

// The same for counts of seconds or frames.
TimeSteps CutNumbers(const std::vector<double>& times, StepLength length, Fold fold);
// The length in such counts. Throws BadInput for months.
double CountOf(StepLength length);

// How far `clock` is into its day or week, which is the `period`, counting from a Monday's
// midnight.
int64_t Into(int64_t period, int64_t clock);

}  // namespace relocus::io
