// The transportation problem: the cheapest split assignment to given sites.
//
// Successive shortest paths, on a graph with a node for each facility. The edge from one to another
// passes on the client that loses least by it, which a heap keeps at hand. A client starts with its
// few best facilities, and gets others when the prices call for them.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/arcs.h"

namespace relocus::capacitated {

// `prices`, by site of the list, are a guess. They may be left empty.
Transport SolveTransport(const StepModel& model, std::span<const int> sites,
                         std::span<const double> prices, Stop& stop);

// The best multipliers for split demand, under limits as wide as proofs take them. Empty if even
// those do not hold the clients.
std::vector<double> MultipliersForProofs(const StepModel& model, std::span<const int> sites,
                                         Stop& stop);

// Gives each client up to `count` arcs, the best at the transport's prices. False if none gets
// more.
bool WidenTransport(const StepModel& model, std::span<const int> sites, size_t count,
                    Transport& transport, Stop& stop);

}  // namespace relocus::capacitated
