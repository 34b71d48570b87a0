// `radius-rounding`: Blanchard and Schabanel, "Dynamic clustering to minimize the sum of radii",
// Algorithms 1 and 2.
#pragma once

#include <memory>
#include <random>
#include <span>
#include <vector>

#include "solvers/papers/shared/group_fractional.h"
#include "solvers/solver.h"

namespace relocus::papers::radius_rounding {

std::shared_ptr<const Solver> RadiusRoundingSolver();

// 8 ln(4n).
double RadiusFactor(const GroupModel& model);

// The first step of each period of Algorithm 2, and the number of steps. At most 2n intervals meet
// a period.
std::vector<int> Periods(const GroupModel& model, std::span<const Interval> intervals);

// The slot of each visit. In each period every site draws a level, and opens at the largest radius
// to which the shares open it that far, again and again until each interval has one site that
// covers it throughout. A period is redone until it costs at most RadiusFactor times its shares.
std::vector<int> RoundRadii(const GroupModel& model, const Fractional& x,
                            std::span<const Interval> intervals, std::mt19937_64& random,
                            Stop& stop);

}  // namespace relocus::papers::radius_rounding
