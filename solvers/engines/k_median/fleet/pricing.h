// Pricing: the reduced costs of all sites, and the Lagrangian bound, at any state of the
// relaxation.
//
// For any multipliers, and any potentials with out[a] + in[b] <= cost(a, b) on every move, a plan
// costs at least what its clients pay at those multipliers plus, in each layer, the least that
// those on duty can cost when each pays in + out at its site and the first at a site collects its
// savings. One that comes on or goes off makes no move, so there the potentials must not be
// positive. A forward and a backward sweep make the core potentials feasible and extend them to
// every site. A cycle is cut open before its first layer, by potentials that the sweeps leave
// alone. All of it is in doubles.
#pragma once

#include <vector>

#include "solvers/engines/k_median/fleet/program.h"

namespace relocus::k_median {

struct Pricing {
  double bound = 0;  // On the cost of every plan within the limits. Infinite if there is none.
  std::vector<LayerPricing> layers;
};

Pricing PriceAll(const FleetProgram& model, const Limits& limits, const Relaxation& relaxation,
                 Team& team);

// By layer and site, unscaled. In any plan, the moves from one layer to the next cost at least the
// sum of `out` where its facilities stand in the one, and of `in` where they stand in the other.
struct MovePotentials {
  std::vector<std::vector<double>> in;
  std::vector<std::vector<double>> out;
};

// The model is linked, and has a feasible plan.
MovePotentials PotentialsOfMoves(const FleetProgram& model, const Relaxation& relaxation,
                                 Team& team);
// The sum of the two, which stands in for all moves.
std::vector<std::vector<double>> SiteCostsOfMoves(const FleetProgram& model,
                                                  const Relaxation& relaxation, Team& team);

}  // namespace relocus::k_median
