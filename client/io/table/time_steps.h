#pragma once

#include <string>
#include <vector>

#include "client/io/table/times.h"

namespace relocus::io {

enum class Fold { kNone, kDay, kWeek };

struct TimeSteps {
  std::vector<std::string>
      labels;                // When each step begins: "08:00", "Mon 08:00", "2024-03-31 08:00".
  std::vector<int> step_of;  // By time.
  std::string method;        // For the user: "cut into 24 steps of 1h".
};

// Cuts time into steps of `length`, counted from midnight (from Monday, for whole weeks). Folding
// lays all days or weeks over each other, by the clock as written. Without it, times in several
// zones go by the zone of the first. Throws BadInput.
TimeSteps CutIntoSteps(const std::vector<Time>& times, absl::Duration length, Fold fold);

// The same for counts of seconds or frames.
TimeSteps CutNumbers(const std::vector<double>& times, absl::Duration length, Fold fold);

// When the step of `length` seconds that holds `clock` begins, counted as CutIntoSteps does.
int64_t StepStart(int64_t length, int64_t clock);
std::string StepLabel(int64_t length, int64_t start, bool dated);

}  // namespace relocus::io
