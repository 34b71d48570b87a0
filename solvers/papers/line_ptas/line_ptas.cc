#include "solvers/papers/line_ptas/line_ptas.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/papers/line_ptas/line.h"
#include "solvers/papers/shared/load_bisection.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::line_ptas {
namespace {

constexpr double kDefaultEpsilon = 0.5;
// The line's program recurses once for each point at worst.
constexpr int kMostLinePoints = 1000;
constexpr size_t kMostLineBytes = size_t{512} << 20;

absl::Status SupportsLine(const Instance& instance) {
  const auto* const vectors = std::get_if<Vectors>(&instance.space.kind);
  if (vectors == nullptr || vectors->dimension != 1 || vectors->rounding != Rounding::kExact)
    return Refuse("space", "line-ptas", "vectors of one dimension, without rounding");
  RELOCUS_RETURN_IF_ERROR(RequireUnits(instance, "line-ptas"));
  if (instance.steps[0].total_demand() + instance.steps[0].sites().size() > kMostLinePoints) {
    return Refuse("steps[0]", "line-ptas",
                  absl::StrCat("at most ", kMostLinePoints, " sites and units of demand together"));
  }
  return absl::OkStatus();
}

void SolveLine(const SolveContext& context) {
  const Step& step = context.instance.steps[0];
  const std::vector<double>& at = std::get<Vectors>(context.instance.space.kind).coordinates;
  Line line = {
      .k = std::min<size_t>(std::get<MinLoad>(context.instance.problem).k, step.sites().size())};
  std::vector<Share> units;
  for (uint32_t j = 0; j < step.clients.size(); ++j) {
    units.insert(units.end(), step.demand(j), {j, 0, 1});
    line.clients.resize(units.size(), at[step.clients[j]]);
  }
  for (const Point site : step.sites()) line.sites.push_back(at[site]);
  const double epsilon = context.epsilon > 0 ? context.epsilon : kDefaultEpsilon;
  // (1 + delta)(1 + 2 delta) takes nine tenths of epsilon, and the bisection the rest.
  const double delta = 1.8 * epsilon / (3 + std::sqrt(9 + 7.2 * epsilon));
  SearchLoad(context, "line-ptas", 1 + epsilon, 1 + epsilon,
             [&](double load) -> std::optional<std::vector<Share>> {
               const auto sites = FindWellFormed(line, load, delta, kMostLineBytes, context.stop);
               if (!sites) return std::nullopt;
               for (size_t unit = 0; unit < units.size(); ++unit)
                 units[unit].facility = (*sites)[unit];
               return units;
             });
}

}  // namespace

std::shared_ptr<const Solver> LinePtasSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{.name = "line-ptas",
                 .problem = "min_load",
                 .description = "Ahmadian's approximation scheme for points on a line: factor 1 + "
                                "epsilon, for tiny instances",
                 .takes_epsilon = true},
      SolveLine, SupportsLine);
}

}  // namespace relocus::papers::line_ptas
