// Why an instance has no plan at any radius, and which clients are at fault. The model has no dead
// end.
#pragma once

#include <optional>

#include "solvers/engines/k_supplier/model.h"
#include "solvers/engines/k_supplier/relaxation.h"

namespace relocus::k_supplier {

// What takes no search to see: too many clients that have no way to a usable site, or a packing,
// that is, more clients than there are facilities, no two of which have a way to the same site.
std::optional<Violation> FindPlainObstacle(const Model& model, Stop& stop);

// Once `relaxation` has refuted every plan: the clients that its proofs rest on. `start` is any
// plan with illegal moves, if there can be none without.
Violation WhyNoPlan(const Model& model, const Relaxation& relaxation, const Plan& start);

}  // namespace relocus::k_supplier
