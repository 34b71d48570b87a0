// The generalised assignment problem: a cheap whole assignment to given sites.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/transport.h"

namespace relocus::capacitated {

// Rounds the transport, and then searches by ejection chains of one or two transfers. Breaches of
// the limits are allowed at a penalty, which rises while they last and falls while there are none:
// strategic oscillation. Only arcs that could be in a plan below `cutoff` are used. To `persist`
// without one is to add far arcs to the transport rather than fail. Returns an arc for each client,
// or nothing if it found no plan. Adds to the transport's work.
std::vector<Arc> Pack(const StepModel& model, std::span<const int> sites, Transport& transport,
                      double cutoff, int rounds, bool persist, std::mt19937_64& random, Stop& stop);

}  // namespace relocus::capacitated
