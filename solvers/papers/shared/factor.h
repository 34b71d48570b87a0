// What a published algorithm says of its factor. Its plans are feasible and its bounds valid
// whether or not the factor holds.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "solvers/solver.h"

namespace relocus::papers {

struct Factor {
  double value = kInfinity;  // Infinite if the paper has none on the objective.
  // If its proof does not cover the instance: the field, and why.
  std::optional<std::string> obstacle;
};

// For distances that are a metric by their kind. Tables are not searched for a broken triangle,
// which would take cubic time.
Factor OnAMetric(double value, const Instance& instance);

// Whether the best plan is within `factor` of the bound.
bool Proves(const Incumbent& incumbent, double factor);

// Calls `run`, and then `finish` even if that throws, as it does when the search is stopped.
void RunThen(absl::FunctionRef<void()> run, absl::FunctionRef<void()> finish);

// Runs a solver so that, however it ends, a plan either is proven to be within the factor, or comes
// with a warning.
void HoldTo(const Factor& factor, std::string_view solver, const SolveContext& context,
            absl::FunctionRef<void(const SolveContext&)> run);

// The warning for a run that ends before it has done `what`.
void WarnUnfinished(const SolveContext& context, std::string_view what);

}  // namespace relocus::papers
