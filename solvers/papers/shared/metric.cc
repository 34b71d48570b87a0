#include "solvers/papers/shared/metric.h"

#include "absl/strings/str_cat.h"
#include "solvers/base/visit.h"

namespace relocus::papers {

std::optional<std::string> WhyNoMetric(const Instance& instance) {
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    if (instance.steps[t].has_table())
      return absl::StrCat("instance.steps[", t, "].distances: a table is not known to be a metric");
  }
  using Reason = std::optional<std::string>;
  return Visit<Reason>(
      instance.space.kind,
      [](const Vectors& vectors) -> Reason {
        if (vectors.rounding == Rounding::kExact) return std::nullopt;
        return "instance.space.vectors.rounding: rounded distances need not be a metric";
      },
      [](const Matrix& /*matrix*/) {
        return "instance.space.matrix: a matrix is not known to be a metric";
      },
      [](const Graph& graph) -> Reason {
        if (!graph.directed) return std::nullopt;
        return "instance.space.graph.directed: one-way distances need not be a metric";
      },
      [](const OneOf<std::monostate, Geographic> auto& /*kind*/) { return std::nullopt; });
}

void WarnUnlessMetric(const SolveContext& context, std::string_view solver) {
  if (const std::optional<std::string> why = WhyNoMetric(context.instance)) {
    context.incumbent.Warn(absl::StrCat(*why, ", so the published factor of ", std::string(solver),
                                        " does not apply; the lower bound and the gap still hold"));
  }
}

}  // namespace relocus::papers
