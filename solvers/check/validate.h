#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "solvers/model/instance.h"

namespace relocus {

// The least above 0. Prices for smaller limits would overflow, and shares of less would underflow.
inline constexpr double kLeastLimit = 1e-80;
inline constexpr double kLeastSplitDemand = 1e-280;

// These bound what a small request can make the server allocate.
inline constexpr uint64_t kMaxSteps = 100'000;
inline constexpr uint64_t kMaxGraphSize = 10'000'000;
inline constexpr uint64_t kMaxFacilitySteps = 5'000'000;  // Facilities, summed over steps.
inline constexpr uint64_t kMaxSiteSteps = 20'000'000;     // Sites, summed over steps.
inline constexpr uint64_t kMaxClientSteps = 20'000'000;   // Clients, summed over steps.

// INVALID_ARGUMENT, beginning with the path of the first field at fault. Everything else in
// solvers/ takes a valid instance for granted. Takes time linear in the size of the request.
absl::Status Validate(const Instance& instance);

}  // namespace relocus
