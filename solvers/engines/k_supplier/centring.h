// The choice among plans of one radius.
#pragma once

#include "solvers/engines/k_supplier/model.h"
#include "solvers/model/solution.h"

namespace relocus::k_supplier {

// Improves a feasible solution of the dynamic problem in what its radius ignores: the clients'
// travel, and the moves. A move costs as much as taking a facility's usual number of clients that
// much farther. Like Lloyd's algorithm, it gives one facility after another the best path for the
// clients nearest to it, among sites that leave nobody else beyond `radius`. If it is interrupted,
// `solution` is still feasible.
void Centre(const Model& model, double radius, Solution& solution, Stop& stop);

}  // namespace relocus::k_supplier
