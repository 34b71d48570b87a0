#pragma once

#include <vector>

#include "solvers/engines/capacitated/step/model.h"

namespace relocus::capacitated {

// Sites that ignore the limits are too few where clients are dense, and a transport to them is slow
// and dear. Unless they nearly keep the limits, this thins them out where they are short of
// clients, and adds some where they have too many. The result is for TakeSites. `sites` comes from
// there.
std::vector<int> SpreadByLoad(const StepModel& model, std::vector<int> sites, Stop& stop);

}  // namespace relocus::capacitated
