#pragma once

#include <random>

#include "solvers/engines/facility_location/plan.h"

namespace relocus::facility_location {

// Follows each group through the steps, keeps its members, and gives it the cheapest sequence of
// sites among those near them, by dynamic programming. Does nothing under open_once.
void Recentre(Plan& plan, std::mt19937_64& random, Stop& stop);

}  // namespace relocus::facility_location
