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
double RadiusFactor(const Instance& instance);

// The first step of each period of Algorithm 2, and the number of steps. All n clients may switch
// between periods, so a period ends once the program has paid for more than n switches in it.
std::vector<int> Periods(const GroupModel& model, std::span<const Interval> intervals);

// The slot of each visit. In each period every site draws a level, and opens at the largest radius
// to which the shares of the waiting intervals open it that far, again and again until each has one
// site that covers it throughout. An interval waits on with a chance of at most 1/e, and n at most
// meet a step, so a step pays for about ln n draws. A period is redone until it costs at most half
// of RadiusFactor times its shares.
std::vector<int> RoundRadii(const GroupModel& model, const Fractional& x,
                            std::span<const Interval> intervals, std::mt19937_64& random,
                            Stop& stop);

}  // namespace relocus::papers::radius_rounding
