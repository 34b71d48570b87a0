// From a planner's files to a Scenario.
#pragma once

#include "client/io/read/source_in.h"
#include "client/io/scenario/scenario.h"

namespace relocus::io {

// Rows of one step at one position may merge into one client, unless it would have to fit a limit
// as a whole. No position is moved or sampled.
// `k` sets the default number of sites. Throws BadInput.
Scenario MakeScenario(Source source, const ScenarioOptions& options, int k, Notes& notes);

inline Scenario ReadScenario(const ScenarioOptions& options, int k, Notes& notes) {
  return MakeScenario(ReadSource(options, notes), options, k, notes);
}

}  // namespace relocus::io
