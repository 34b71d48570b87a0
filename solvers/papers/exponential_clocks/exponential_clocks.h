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

// The rate of a client's clock. Clients follow those with smaller clocks, and the paper's count of
// the followers is one of demand if rates are demands, and one of heads if they are equal. Service
// is paid by demand, and switches by the head.
enum class Rates {
  kDemand,      // That of the step. It keeps the bound on service.
  kMeanDemand,  // Over the client's stay, so that the order does not change with the demands.
  kEqual,       // It keeps the bound on switches. Clients that stay longer come first.
};

// The slot of each visit, from preprocessed shares.
//
// Each site is split into copies at the values that its shares take (appendix A.2). Clients and
// copies get one clock for all steps. A client follows the smallest clocks through the support
// until they lead back, and takes the last site on the way.
std::vector<int> RoundByClocks(const GroupModel& model, const Fractional& x, Rates rates,
                               std::mt19937_64& random, Stop& stop);

}  // namespace relocus::papers::exponential_clocks
