#include "solvers/load_programs/solvers.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "solvers/load_programs/line.h"
#include "solvers/load_programs/star.h"
#include "solvers/model/finite.h"
#include "solvers/model/shares.h"
#include "solvers/simple_solver.h"
#include "solvers/support/status.h"

namespace relocus::load_programs {
namespace {

constexpr double kDefaultEpsilon = 0.5;
constexpr double kStarFactor = 14;
// The line's program recurses once for each point at worst.
constexpr int kMostLinePoints = 1000;
constexpr size_t kMostLineBytes = size_t{512} << 20;

// Bisects the load until the best plan is within `factor` of the bound, and the loads that fail and
// succeed are within `resolution` of each other. An attempt may fail only below the optimum. The
// search starts from the plan that opens the first site alone.
void SearchLoad(const SolveContext& context, double factor, double resolution,
                absl::FunctionRef<std::optional<std::vector<Share>>(double load)> attempt) {
  Incumbent& incumbent = context.incumbent;
  const Step& step = context.instance.steps[0];
  std::vector<Share> all(step.clients.size());
  for (uint32_t j = 0; j < all.size(); ++j) all[j] = {j, 0, step.demand(j)};
  incumbent.OfferPlan(PlanOfShares(context.instance, std::move(all)));
  double low = 0;
  double high = kInfinity;
  for (double load = 0;;) {
    context.stop.Check();
    if (std::optional<std::vector<Share>> shares = attempt(load)) {
      high = load;
      incumbent.OfferPlan(PlanOfShares(context.instance, *std::move(shares)));
    } else {
      incumbent.OfferBound(low = load);
    }
    const double best = incumbent.result().plan->objective();
    high = std::min(high, best);
    // From below, since a generous load has far more states.
    load = low > 0 ? std::min(1.5 * low, std::sqrt(low) * std::sqrt(high)) : high / 1024;
    if ((best <= factor * low && high <= resolution * low) || load <= low || load >= high) return;
  }
}

absl::Status Refuse(const char* field, const char* solver, const std::string& need) {
  return absl::UnimplementedError(absl::StrCat("instance.", field, ": ", solver, " needs ", need));
}

// Both programs move demand in equal units, and measure it in the space.
absl::Status RequireUnits(const Instance& instance, const char* solver) {
  const Step& step = instance.steps[0];
  if (!step.distances.empty())
    return Refuse("steps[0].distances", solver, "the distances of the space");
  if (!std::get<MinLoad>(instance.problem).split_demand &&
      std::ranges::count(step.demands, 1) < step.demands.size()) {
    return Refuse("steps[0].demands", solver, "demands of 1, or split_demand");
  }
  return absl::OkStatus();
}

double TotalDemand(const Step& step) {
  double total = 0;
  for (size_t j = 0; j < step.clients.size(); ++j) total += step.demand(j);
  return total;
}

absl::Status SupportsLine(const Instance& instance) {
  const auto* const vectors = std::get_if<Vectors>(&instance.space.kind);
  if (vectors == nullptr || vectors->dimension != 1 || vectors->rounding != Rounding::kNone)
    return Refuse("space", "line-ptas", "vectors of one dimension, without rounding");
  RELOCUS_RETURN_IF_ERROR(RequireUnits(instance, "line-ptas"));
  if (TotalDemand(instance.steps[0]) + instance.steps[0].sites().size() > kMostLinePoints) {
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
  SearchLoad(context, 1 + epsilon, 1 + epsilon,
             [&](double load) -> std::optional<std::vector<Share>> {
               const auto sites = FindWellFormed(line, load, delta, kMostLineBytes, context.stop);
               if (!sites) return std::nullopt;
               for (size_t unit = 0; unit < units.size(); ++unit)
                 units[unit].facility = (*sites)[unit];
               return units;
             });
}

absl::Status SupportsStar(const Instance& instance) {
  const auto* const graph = std::get_if<Graph>(&instance.space.kind);
  if (graph == nullptr || !HubOf(*graph))
    return Refuse("space", "star-dp", "a graph whose edges all share one point");
  RELOCUS_RETURN_IF_ERROR(RequireUnits(instance, "star-dp"));
  // Beyond this, doubles are too coarse for the fractions that the rounding starts from.
  if (TotalDemand(instance.steps[0]) > 1e12)
    return Refuse("steps[0].demands", "star-dp", "a total demand of at most 1e12");
  return RequireWays(instance, "star-dp");
}

void SolveStar(const SolveContext& context) {
  const std::vector<Leaf> leaves = LeavesOf(context.instance);
  std::vector<std::vector<int>> groups(leaves.size());
  std::ranges::transform(leaves, groups.begin(), &Leaf::clients);
  SearchLoad(context, kStarFactor, 1.01, [&](double load) -> std::optional<std::vector<Share>> {
    const auto found = FindWellStructured(leaves, std::get<MinLoad>(context.instance.problem).k,
                                          load, context.stop);
    if (!found) return std::nullopt;
    std::vector<Share> shares = DealUnits(context.instance, groups, *found);
    for (Share& share : shares) share.facility = leaves[share.facility].site;
    return shares;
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

std::shared_ptr<const Solver> StarSolver() {
  return std::make_shared<SimpleSolver>(SolverInfo{"star-dp", "min_load",
                                                   "Ahmadian's dynamic program for stars, with the "
                                                   "rounding of Shmoys and Tardos: factor 14"},
                                        SolveStar, SupportsStar);
}

}  // namespace relocus::load_programs
