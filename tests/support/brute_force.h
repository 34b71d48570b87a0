// The slow and obvious answers, which share no code with the solvers or the evaluator.
#pragma once

#include <vector>

#include "solvers/model/instance.h"

namespace relocus::test {

// The distances between all points.
std::vector<std::vector<double>> AllDistances(const Space& space);

// The optimum of a dynamic k-median or mobile instance. Infinite if it has no plan.
double BruteForceMedian(const Instance& instance);

}  // namespace relocus::test
