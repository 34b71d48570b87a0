// Seeded instances with capacities. `problem` is "dynamic_k_median" or "dynamic_facility_location".
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "solvers/model/instance.h"

namespace relocus::test {

// As awkward as SmallInstance, some with the rules of fleets and some with pairs. Limits may be
// exactly the need, zero, infinite, unequal or contradictory. Sizes may be zero, and unlike
// demands.
Instance SmallCapacitated(std::string_view problem, bool split, uint64_t seed);

// Random distances and little spare room, so that the relaxation is far from whole. It is still
// small enough for brute force.
Instance RaggedCapacitated(std::string_view problem, bool split, uint64_t seed);

// CityKMedian with limits that bind: 5% above an even share of the busiest step, and 10% below one
// of the quietest. Facility location has one step, in which about k sites open.
Instance CityCapacitated(std::string_view problem, bool split, int points, int sites, int k);

// The field of either problem.
std::optional<Capacities>& CapacitiesIn(Instance& instance);

// The instance with neither capacities nor sizes.
Instance WithoutCapacities(Instance instance);

}  // namespace relocus::test
