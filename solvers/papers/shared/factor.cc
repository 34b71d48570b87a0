#include "solvers/papers/shared/factor.h"

#include "absl/strings/str_cat.h"
#include "solvers/base/visit.h"

namespace relocus::papers {
namespace {

constexpr double kLastDigits = 1 + 1e-9;
constexpr char kWhatHolds[] = "; the lower bound and the gap still hold";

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

}  // namespace

Factor OnAMetric(double value, const Instance& instance) { return {value, WhyNoMetric(instance)}; }

bool Proves(const Incumbent& incumbent, double factor) {
  return incumbent.objective() / factor <= incumbent.result().lower_bound * kLastDigits;
}

void RunThen(absl::FunctionRef<void()> run, absl::FunctionRef<void()> finish) {
  try {
    run();
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

void HoldTo(const Factor& factor, std::string_view solver, const SolveContext& context,
            absl::FunctionRef<void(const SolveContext&)> run) {
  const std::string name = "the published factor of " + std::string(solver);
  if (factor.obstacle) {
    context.incumbent.Warn(
        absl::StrCat(*factor.obstacle, ", so ", name, " does not apply", kWhatHolds));
    return run(context);
  }
  RunThen([&] { run(context); },
          [&] {
            if (context.incumbent.result().plan && !Proves(context.incumbent, factor.value))
              WarnUnfinished(context, absl::StrCat("proven ", name, ", which is ", factor.value));
          });
}

void WarnUnfinished(const SolveContext& context, std::string_view what) {
  context.incumbent.Warn(
      absl::StrCat("the run ended before it had ", std::string(what), kWhatHolds));
}

}  // namespace relocus::papers
