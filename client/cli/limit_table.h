// What each facility holds, against its limits.
#pragma once

#include <string>

#include "client/cli/step_table.h"

namespace relocus::cli {

// For a feasible plan of an instance with limits: a row per facility, and a line on them all. With
// several steps a row has the facility's emptiest and fullest. Of many, the fullest are listed.
std::string LimitTable(const v1::Instance& instance, const v1::Solution& plan,
                       const StepSummaries& steps, const Names& names);

}  // namespace relocus::cli
