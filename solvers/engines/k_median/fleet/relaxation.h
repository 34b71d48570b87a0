// The state of the linear relaxation, in which sites open, and facilities move, by fractions:
//
//   min over open, flow   max over multiplier, count_dual, in, out   of
//       sum of multiplier - sum of saving(multiplier) * min(open, 1) + sum of cost * flow
//     + count_dual * (count - sum of open) + in * (open - inflow) + out * (open - outflow)
//
// In k-median a site saves max(0, multiplier - cost) for each client, so there is no variable per
// client and site. Only some sites and moves are in the core; pricing.h accounts for the rest.
#pragma once

#include <vector>

#include "solvers/engines/k_median/fleet/routes.h"

namespace relocus::k_median {

struct CoreSite {
  int site = 0;
  int idle = 0;  // Rounds since it was last open or promising.
  double open = 0;
  double in = 0;
  double out = 0;
};

struct CoreMove {
  int from = 0;  // Positions among the core sites.
  int to = 0;
  double cost = 0;
  double flow = 0;
  bool penalised = false;  // Whether the penalty stands in for its cost.
};

struct CoreLayer {
  std::vector<CoreSite> sites;  // In order.
  std::vector<CoreMove> moves;  // To the next layer, in order.
  double count_dual = 0;
};

struct Relaxation {
  std::vector<Lanes> multipliers;  // By block.
  std::vector<CoreLayer> layers;
  double least_scale = 0;    // Lets a multiplier grow from zero.
  double primal_weight = 0;  // How far multipliers step, relative to how far openings do.
  // An exact penalty: the most that a move costs here, be it illegal. Any value
  // gives a bound. Without it, the potentials of remote sites grow too large to converge.
  double penalty = kInfinity;
};

// How many facilities each site may hold, by layer and site. Branching narrows it.
struct Limits {
  SiteLists low;
  SiteLists high;
};

// Limits that some optimal plan keeps.
Limits WidestLimits(const Network& network);

// Given what some plan costs.
double FirstPenalty(const Network& network, double cost);

// Opens the sites of `plan`. The multipliers are 0, and their scale and weight are left to set.
Relaxation OpenSitesOf(const Network& network, const RoutedPlan& plan);

// Doubles the penalty if some flow pays it.
void RaisePenalty(Relaxation& relaxation);

int64_t BytesOf(const Relaxation& relaxation);

// The core sites.
SiteLists CoreSites(const Relaxation& relaxation);

}  // namespace relocus::k_median
