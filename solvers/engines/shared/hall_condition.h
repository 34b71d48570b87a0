// Whether open sites can each get their minimum from clients that they may serve: Hall's condition,
// tested by maximum flows.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/shared/balls.h"

namespace relocus::minimums {

// An open site, and the places that it may serve.
struct Claim {
  int site = 0;
  int64_t minimum = 0;
  std::span<const int> places;
  double share = 1;
};

std::vector<Claim> ClaimsOf(const Balls& balls, std::span<const Ball> open);

// A set that violates Hall's condition: some places whose clients are too few for the sites that
// depend on them. In every plan, what the open balls Need of these places adds up to at most
// `clients`.
struct Shortage {
  std::vector<bool> inside;  // By place.
  int64_t clients = 0;
  std::vector<int> claims;  // Those that want more together, as positions.

  // The ball's minimum, less what it holds elsewhere.
  int64_t Need(const Balls& balls, const Ball& ball) const;
};

// None if all claims can be met. A claim with a share below 1 wants that part of its minimum, and
// may take that part of each client.
std::vector<Shortage> FindShortages(const Places& places, std::span<const Claim> claims);

// Gives each client the nearest site that claims it, and then moves as many as the minimums need.
// Clients that nobody claims are outliers. Nothing if the minimums cannot be met.
std::optional<StepSolution> Assign(const Places& places, std::span<const Claim> claims);

}  // namespace relocus::minimums
