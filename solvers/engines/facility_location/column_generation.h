#pragma once

#include <cstdint>
#include <optional>
#include <random>

#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {

// Column generation: each round renews the core, runs PDHG on it, and prices all pairs.
class ColumnGeneration {
 public:
  ColumnGeneration(const Plan& plan, uint64_t seed, Team& team)
      : team_(team), random_(seed), relaxation_(plan, team) {}

  Relaxation& relaxation() { return relaxation_; }
  const Pricing& pricing() const { return *pricing_; }  // As of the last round.
  int64_t iterations() const { return iterations_; }
  int64_t work() const { return work_; }

  // Runs about this many iterations, and returns the bound. Throws OutOfRoom.
  double Round(int iterations);
  // The same, for a fixed share of all iterations so far.
  double Continue();

 private:
  Team& team_;
  std::mt19937_64 random_;
  Relaxation relaxation_;
  std::optional<Pricing> pricing_;
  int64_t iterations_ = 0;
  int64_t work_ = 0;
};

}  // namespace relocus::facility_location
