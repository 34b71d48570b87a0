// How folded plans for k-median and coverage do on days that they were not fitted to.
#pragma once

#include <optional>
#include <string>

#include "client/cli/caller.h"
#include "client/io/geometry/posts.h"
#include "client/io/scenario/scenario.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

struct WeightChoice {
  std::optional<double> weight;  // Nothing: never moving.
  std::string verdict;           // For the summary.
  io::Posts start;               // Where a plan of that weight stood, if there was one.
  std::vector<report::Trial> trials;
};

// Tries weights from dear to cheap, in the caller's time, and adds their trade-off to the notes.
// It takes the dearest within one standard error of the best, where never moving is dearest of all.
WeightChoice ChooseWeight(Caller& caller, const io::Scenario& scenario,
                          const v1::Instance& instance, io::Notes& notes);

// A quick trial of the instance's own weight, on one fold. It adds the result to the notes, and a
// warning if that is worse than never moving.
std::vector<report::Trial> CheckWeight(Caller& caller, const io::Scenario& scenario,
                                       const v1::Instance& instance, io::Notes& notes);

// "3.1% lower than" or "0.5% higher than".
std::string Compared(double value, double yardstick);

}  // namespace relocus::cli
