// `interval-rounding`: Eisenstat, Mathieu and Schabanel, "Facility location in evolving metrics".
#pragma once

#include <memory>
#include <random>
#include <vector>

#include "solvers/papers/shared/group_fractional.h"
#include "solvers/solver.h"

namespace relocus::papers::interval_rounding {

std::shared_ptr<const Solver> IntervalRoundingSolver();

// The slot of each visit, from preprocessed shares. Each site gets an exponential clock, and each
// interval goes to the site with the least clock over share. It needs no metric.
std::vector<int> RoundIntervals(const GroupModel& model, const Fractional& x,
                                std::mt19937_64& random);

}  // namespace relocus::papers::interval_rounding
