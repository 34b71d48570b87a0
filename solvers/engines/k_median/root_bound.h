// Rounds of the relaxation alone, with no plans and no branching. Costs here are objectives.
#pragma once

#include "solvers/engines/k_median/multipliers.h"

namespace relocus::k_median {

// Improves the bound until it reaches `cutoff` or changes by less than `tolerance` a round, and
// returns it. `relaxation` may come from a model that differs in where its hinges are.
double RaiseBound(const Model& model, double cutoff, double tolerance, Relaxation& relaxation,
                  Team& team);

// With very many sites for each facility, pricing them all takes nearly all of a round. This does
// the early rounds on a sample of the sites, which proves nothing. False if that would not pay.
bool ConvergeOnFewerSites(const Model& model, double tolerance, Relaxation& relaxation, Team& team);

}  // namespace relocus::k_median
