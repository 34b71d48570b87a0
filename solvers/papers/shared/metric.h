// For the published algorithms whose factor is proven on a metric only. Their plans are feasible
// and their bounds valid on any distances.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "solvers/solver.h"

namespace relocus::papers {

// The field for which the distances may be no metric, and why. Nothing if they are one by their
// kind. Tables are not searched for a broken triangle, which would take cubic time.
std::optional<std::string> WhyNoMetric(const Instance& instance);

// If there is such a field, the response says that the solver's factor does not apply.
void WarnUnlessMetric(const SolveContext& context, std::string_view solver);

}  // namespace relocus::papers
