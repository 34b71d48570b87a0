// What the dynamic programs for minimum load share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/solver.h"

namespace relocus::papers {

// Bisects the load until the best plan is within `factor` of the bound, and the loads that fail and
// succeed are within `resolution` of each other. An attempt may fail only below the optimum. The
// search starts from the plan that opens the first site alone.
void SearchLoad(const SolveContext& context, double factor, double resolution,
                absl::FunctionRef<std::optional<std::vector<Share>>(double load)> attempt);

// UNIMPLEMENTED, for a field of the instance.
absl::Status Refuse(const char* field, const char* solver, const std::string& need);
// Both programs move demand in equal units, and measure it in the space.
absl::Status RequireUnits(const Instance& instance, const char* solver);
double TotalDemand(const Step& step);

}  // namespace relocus::papers
