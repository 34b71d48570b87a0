// Sizes in another unit than the rows', so that the limits of the request, and of every message,
// are the numbers that the user gave.
#pragma once

#include <string>

#include "client/io/scenario/scenario.h"

namespace relocus::io {

// For a folded scenario with limits: makes the sizes means over the days or weeks, so that a limit
// is one of a single day or week. The legend gets that unit.
void AverageOverPeriods(Scenario& scenario);

inline constexpr char kBalanceUnit[] = "in percent of each step's even share";

// For k-median: sets limits that keep each working facility within this fraction of an even share
// of its step. With several steps the sizes get kBalanceUnit. Returns a sentence that says so.
// Throws BadInput for a step that cannot be shared so evenly.
std::string Balance(double fraction, v1::Instance& instance);

}  // namespace relocus::io
