#pragma once

#include <cstdint>
#include <optional>
#include <random>

#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {

// Raises the bound of a relaxation round by round.
class Ascent {
 public:
  Ascent(const Plan& plan, uint64_t seed, Team& team)
      : team_(team), random_(seed), relaxation_(plan, team) {}

  Relaxation& relaxation() { return relaxation_; }
  const Prices& prices() const { return *prices_; }  // As of the last round.
  int64_t iterations() const { return iterations_; }
  int64_t work() const { return work_; }

  // Refreshes the cells, iterates about this often, and returns the bound. Throws OutOfRoom.
  double Round(int iterations);
  // The same, for a fixed share of all iterations so far.
  double Continue();

 private:
  Team& team_;
  std::mt19937_64 random_;
  Relaxation relaxation_;
  std::optional<Prices> prices_;
  int64_t iterations_ = 0;
  int64_t work_ = 0;
};

}  // namespace relocus::facility_location
