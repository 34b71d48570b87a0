// The slow and obvious answers, which share no code with the solvers or the evaluator.
#pragma once

#include <vector>

#include "solvers/model/instance.h"

namespace relocus::test {

// By the point where a way begins, and the point where it ends.
std::vector<std::vector<double>> AllDistances(const Space& space);

// By client and site of the step.
std::vector<std::vector<double>> ServiceDistances(const Instance& instance, size_t t);

// Every way to put k facilities on `sites` sites, each in rising order.
std::vector<std::vector<int>> Placements(int sites, int k);

// The optimum of any small instance. Infinite if it has no plan.
double BruteForce(const Instance& instance);

// The same for one family of problems each.
double BruteForceMedian(const Instance& instance);
double BruteForceGroups(const Instance& instance);
double BruteForceSupplier(const Instance& instance);
double BruteForceCovering(const Instance& instance);
double BruteForceClusters(const Instance& instance);  // Minimum load, and both with minimums.

}  // namespace relocus::test
