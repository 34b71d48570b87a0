// `exponential-clocks`: An, Norouzi-Fard and Svensson, "Dynamic facility location via exponential
// clocks", section 3. It is also Algorithm 3 of Blanchard and Schabanel, where a site's radius
// grows to fit its clients.
#pragma once

#include <memory>
#include <random>
#include <string>
#include <vector>

#include "solvers/papers/shared/group_fractional.h"
#include "solvers/solver.h"

namespace relocus::papers::exponential_clocks {

// For dynamic facility location or dynamic sum of radii.
std::shared_ptr<const Solver> ExponentialClocksSolver(std::string problem);

// The slot of each visit, from preprocessed shares.
//
// Each site is split into copies at the values that its shares take (appendix A.2). Clients and
// copies get one clock for all steps. A client follows the smallest clocks through the support
// until they lead back, and takes the last site on the way.
std::vector<int> RoundByClocks(const GroupModel& model, const Fractional& x,
                               std::mt19937_64& random, Stop& stop);

}  // namespace relocus::papers::exponential_clocks
