#include "solvers/papers/star_dp/star_dp.h"

#include <algorithm>

#include "solvers/base/status.h"
#include "solvers/check/ways.h"
#include "solvers/model/shares.h"
#include "solvers/papers/shared/load_bisection.h"
#include "solvers/papers/star_dp/star.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::star_dp {
namespace {

constexpr double kStarFactor = 14;

absl::Status SupportsStar(const Instance& instance) {
  const auto* const graph = std::get_if<Graph>(&instance.space.kind);
  if (graph == nullptr || !HubOf(*graph))
    return Refuse("space", "star-dp", "a graph whose edges all share one point");
  if (graph->directed)
    return Refuse("space.graph.directed", "star-dp", "edges that lead both ways");
  RELOCUS_RETURN_IF_ERROR(RequireUnits(instance, "star-dp"));
  // Beyond this, doubles are too coarse for the fractions that the rounding starts from.
  if (instance.steps[0].total_demand() > 1e12)
    return Refuse("steps[0].demands", "star-dp", "a total demand of at most 1e12");
  return RequireWays(instance, "star-dp");
}

void SolveStar(const SolveContext& context) {
  const std::vector<Leaf> leaves = LeavesOf(context.instance);
  std::vector<std::vector<int>> groups(leaves.size());
  std::ranges::transform(leaves, groups.begin(), &Leaf::clients);
  SearchLoad(context, "star-dp", kStarFactor, 1.01,
             [&](double load) -> std::optional<std::vector<Share>> {
               const auto found = FindWellStructured(
                   leaves, std::get<MinLoad>(context.instance.problem).k, load, context.stop);
               if (!found) return std::nullopt;
               std::vector<Share> shares = DealUnits(context.instance, groups, *found);
               for (Share& share : shares) share.facility = leaves[share.facility].site;
               return shares;
             });
}

}  // namespace

std::shared_ptr<const Solver> StarSolver() {
  return std::make_shared<SimpleSolver>(SolverInfo{"star-dp", "min_load",
                                                   "Ahmadian's dynamic program for stars, with the "
                                                   "rounding of Shmoys and Tardos: factor 14"},
                                        SolveStar, SupportsStar);
}

}  // namespace relocus::papers::star_dp
