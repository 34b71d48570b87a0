// The linear relaxation of a cover, in which sites open by fractions y:
//
//   min  sum_i c_i y_i
//   s.t. sum of y_i over the sites that reach g  >=  z_g     (multiplier lambda_g)
//        sum_g w_g z_g >= needed                             (price mu)
//
// with y and z from 0 to 1, and z = 1 unless the cover is partial. By weak duality, at any lambda
// and mu from 0 on, a plan costs at least mu * needed - sum_g max(0, mu w_g - lambda_g), or in a
// full cover the sum of lambda, plus the reduced costs c_i - sum of lambda over its groups of the
// sites that it opens.
#pragma once

#include <cstdint>
#include <vector>

#include "solvers/engines/covering/fewest/cover.h"

namespace relocus::covering::fewest {

struct Relaxation {
  std::vector<double> open;         // By site.
  std::vector<double> multipliers;  // By group.
  double price = 0;
  double primal_weight = 0;  // How far multipliers step, relative to how far openings do.
};

// Both are rounded down.
struct Pricing {
  double bound = 0;  // With what is paid already.
  std::vector<double> reduced_costs;
};

// For a cover that is not done, and whose best known plan costs about `cost` more than is paid.
Relaxation StartRelaxation(const Cover& cover, double cost);

Pricing Price(const Cover& cover, const Relaxation& relaxation);

// The sites that are open in part, and those of the least reduced costs, up to `times` as many and
// some more. After those, as many as give each group `choices` of them.
std::vector<int> CoreSites(const Reach& reach, const Relaxation& relaxation, const Pricing& pricing,
                           double times, int choices, Stop& stop);

// Steps of the primal-dual hybrid gradient method (PDHG) on the core sites, whose average it leaves
// in `relaxation`. Returns its work, in about nanoseconds.
int64_t RunPdhg(const Cover& cover, std::span<const int> core, int iterations,
                Relaxation& relaxation, Stop& stop);

}  // namespace relocus::covering::fewest
