#include "solvers/engines/lb_sum_of_radii/lb_sum_of_radii.h"

#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/engines/lb_sum_of_radii/branch_and_price.h"
#include "solvers/engines/shared/first_plan.h"
#include "solvers/engines/shared/hall_condition.h"
#include "solvers/model/problem.h"
#include "solvers/simple_solver.h"

namespace relocus::lb_sum_of_radii {
namespace {

void Solve(const SolveContext& context) {
  if (minimums::SettleTrivially(context)) return;
  const Places places(context.instance.steps[0], context.distances);
  minimums::OfferQuickPlan(context, places);
  Team team(context.threads, context.stop);
  const minimums::Balls balls(places, *LowerBoundedOf(context.instance.problem),
                              context.incumbent.objective(), team);
  if (!context.incumbent.result().plan) {
    auto cover = k_supplier::FindCover(context.instance, context.distances, &balls, context.seed,
                                       context.threads, context.stop);
    if (auto* const why = std::get_if<Violation>(&cover))
      return context.incumbent.ProveInfeasible(std::move(*why));
    std::vector<minimums::Ball> open;
    for (const int site : std::get<k_supplier::Posts>(cover)[0])
      open.push_back(balls.Below(site, kInfinity));
    context.incumbent.OfferPlan({{Assign(places, ClaimsOf(balls, open)).value()}});
  }
  BranchAndPrice(context, balls, team);
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{.name = "auto",
                 .problem = "lower_bounded_sum_of_radii",
                 .description = "Annealing over balls, and branch and price on their radii",
                 .honours = {"pairs"}},
      Solve);
}

}  // namespace relocus::lb_sum_of_radii
