// Roundings by exponential clocks. They take preprocessed shares, and return the slot of each
// visit.
#pragma once

#include <random>
#include <vector>

#include "solvers/group_rounding/fractional.h"

namespace relocus::group_rounding {

// An, Norouzi-Fard and Svensson, "Dynamic facility location via exponential clocks", section 3. It
// is also Algorithm 3 of Blanchard and Schabanel, where a site's radius grows to fit its clients.
//
// Each site is split into copies at the values that its shares take (appendix A.2). Clients and
// copies get one clock for all steps. A client follows the smallest clocks through the support
// until they lead back, and takes the last site on the way.
std::vector<int> RoundByClocks(const Model& model, const Fractional& x, std::mt19937_64& random,
                               Stop& stop);

// Eisenstat, Mathieu and Schabanel, "Facility location in evolving metrics". Each site gets a
// clock, and each interval goes to the site with the least clock over share. It needs no metric.
std::vector<int> RoundIntervals(const Model& model, const Fractional& x, std::mt19937_64& random);

}  // namespace relocus::group_rounding
