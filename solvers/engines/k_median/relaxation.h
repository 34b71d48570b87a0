// The state of the linear relaxation, in which sites open, and facilities move, by fractions:
//
//   min over open, flow   max over price, threshold, in, out   of
//       sum of price - sum of earning(price) * min(open, 1) + sum of cost * flow
//     + threshold * (k - sum of open) + in * (open - inflow) + out * (open - outflow)
//
// A site earns max(0, price - cost) from each client, so there is no variable per client and site.
// Only some sites and moves are live; pricing.h accounts for the rest.
#pragma once

#include <vector>

#include "solvers/engines/k_median/plan.h"

namespace relocus::k_median {

struct LiveSite {
  int site = 0;
  int idle = 0;  // Rounds since it was last open or promising.
  double open = 0;
  double in = 0;
  double out = 0;
};

struct LiveMove {
  int from = 0;  // Positions among the live sites.
  int to = 0;
  double cost = 0;
  double flow = 0;
};

struct LiveLayer {
  std::vector<LiveSite> sites;  // In order.
  std::vector<LiveMove> moves;  // To the next layer, in order.
  double threshold = 0;
};

struct Relaxation {
  std::vector<Lanes> prices;  // By block.
  std::vector<LiveLayer> layers;
  double least_scale = 0;  // Lets a price grow from zero.
  double balance = 0;      // How far prices step, relative to how far openings do.
};

// How many facilities each site may hold, by layer and site. Branching narrows it.
struct Limits {
  SiteLists low;
  SiteLists high;
};

// Limits that some optimal plan keeps.
Limits WidestLimits(const Model& model);

// A `least_scale` for plans that cost about `cost` in the model.
double LeastScale(const Model& model, double cost);

// Opens the sites of `plan`, at prices that suit how `sample` serves the clients.
Relaxation StartRelaxation(const Model& model, const PricedPlan& plan, const PricedPlan& sample);
// The same from a plan that is near the optimum.
Relaxation StartRelaxationNear(const Model& model, const PricedPlan& plan);

// Lowers prices that were found under another costing to what this model allows.
void CapPrices(const Model& model, Relaxation& relaxation);

int64_t BytesOf(const Relaxation& relaxation);

// The order of size of each price of a block: its own, and that of its neighbours'.
Lanes PriceScales(const Model& model, const Relaxation& relaxation, int block);

// The live sites.
SiteLists LiveSites(const Relaxation& relaxation);

}  // namespace relocus::k_median
