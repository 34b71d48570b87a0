// What a report tells beside the plan itself.
#pragma once

#include <string>
#include <vector>

#include "client/io/table/bad_input.h"

namespace relocus::report {

// The best cost and the bound, at a moment of the search or at one k of a sweep. A sweep of
// coverage has the share that is reached, and its upper bound.
struct Sample {
  double at = 0;
  double cost = 0;
  double bound = 0;
  double mean = 0;  // In a sweep of costs: of the distances of the demand that is served.
};

// How the plans of one movement weight did on days that they were not fitted to. A result is the
// mean distance, or in coverage the share that is reached.
struct Trial {
  double weight = 0;  // Infinite for never moving, which comes first.
  double moved_per_day = 0;
  double result = 0;
  std::vector<double> by_day;  // Not a number for a day that was not held out.
  bool chosen = false;
};

struct Story {
  std::vector<std::string>
      paths;  // Of the user's files, the main one first. Only their names show.
  io::Notes notes;
  std::string among;  // The sites for which the bounds hold: "the 40 candidate sites".
  std::string unit;   // Of the distances of a sweep.
  // Sentences: the comparison with today, what is proven, and what else the plan is worth.
  std::vector<std::string> verdict;
  std::vector<std::string> claims;
  std::vector<std::string> remarks;
  std::vector<Sample> run;
  std::vector<Trial> trials;
};

}  // namespace relocus::report
