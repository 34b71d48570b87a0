#pragma once

#include <string>
#include <vector>

#include "client/io/table/times.h"

namespace relocus::io {

enum class Fold { kNone, kDay, kWeek };

// How time was cut.
struct Calendar {
  Fold fold = Fold::kNone;
  // In seconds on the clock as written, or in the file's own count. A folded calendar starts at 0.
  double start = 0;
  double length = 0;   // Of a step. 0 if there are no times.
  bool plain = false;  // Whether the times are counts.
  int periods = 0;     // If it is folded: the days or weeks that have rows.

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
};

// Cuts time into steps of `length`, counted from midnight (from Monday, for whole weeks). Folding
// lays all days or weeks over each other, by the clock as written. Without it, times in several
// zones go by the zone of the first. Throws BadInput.
TimeSteps CutIntoSteps(const std::vector<Time>& times, absl::Duration length, Fold fold);

// The same for counts of seconds or frames.
TimeSteps CutNumbers(const std::vector<double>& times, absl::Duration length, Fold fold);

// Seconds since the last multiple of `period`, counting from a Monday's midnight.
int64_t Into(int64_t period, int64_t clock);

// When the step of `length` seconds that holds `clock` begins, counted as CutIntoSteps does.
int64_t StepStart(int64_t length, int64_t clock);
std::string StepLabel(int64_t length, int64_t start, bool dated);

}  // namespace relocus::io
