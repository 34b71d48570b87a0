// What the dynamic programs for minimum load share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/solver.h"

namespace relocus::papers {

// The shares of a plan for a trial load, if it finds one.
using LoadAttempt = absl::FunctionRef<std::optional<std::vector<Share>>(double load)>;

// Bisects the load until the best plan is within `factor` of the bound, and the loads that fail and
// succeed are within `resolution` of each other. An attempt may fail only below the optimum. The
// search starts from the plan that opens the first site alone, and warns if it is cut short.
void SearchLoad(const SolveContext& context, const char* solver, double factor, double resolution,
                LoadAttempt attempt);

// UNIMPLEMENTED, for a field of the instance.
absl::Status Refuse(const char* field, const char* solver, const std::string& need);
// Both programs move demand in equal units, and measure it in the space.
absl::Status RequireUnits(const Instance& instance, const char* solver);

}  // namespace relocus::papers
