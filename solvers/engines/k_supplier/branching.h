#pragma once

#include <optional>

#include "solvers/engines/k_supplier/relaxation.h"

namespace relocus::k_supplier {

// Nodes whose facilities add up to a fraction, with the next whole number as their least count. If
// it can, it takes the nodes that cover both of two places of high multipliers: single nodes have
// too many stand-ins for closing one to matter. Nothing if the solution is whole.
std::optional<Restriction> ChooseBranching(const Model& model, const Relaxation& relaxation);

}  // namespace relocus::k_supplier
