#include "solvers/engines/k_supplier/k_supplier.h"

#include "absl/strings/str_cat.h"
#include "solvers/engines/k_supplier/branch_and_cut.h"
#include "solvers/engines/k_supplier/paths.h"
#include "solvers/engines/shared/first_plan.h"
#include "solvers/engines/shared/turns.h"
#include "solvers/model/problem.h"
#include "solvers/simple_solver.h"

namespace relocus::k_supplier {
namespace {

// The words for a dynamic instance without a dead end that is proven to have no plan.
Violation WhyNoPlan(const Model& model, Stop& stop) {
  RadiusEvaluator evaluator(model, stop);
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    std::vector<int> nodes;
    for (int node = layer.first; node < layer.end; ++node) {
      if (model.reachable(node)) nodes.push_back(node);
    }
    const Nearest& nearest = evaluator.Look(t, nodes);
    if (nearest.Radius(layer.places, layer.outliers) < kInfinity) continue;
    const int client = layer.places.client(nearest.Farthest(layer.places, layer.outliers));
    return {
        absl::StrCat(DescribeClient(model.instance(), t, client),
                     " has no way to a site that legal moves reach",
                     layer.outliers > 0 ? ", and such clients are too many to be outliers" : ""),
        t, client};
  }
  return {
      absl::StrCat("k is ", FleetOf(model.instance().problem)->k,
                   ", and so few facilities cannot stand where enough clients have a way to them")};
}

// False if there is no plan.
bool Search(const Model& model, Plan start, const SolveContext& context, Team& team) {
  Incumbent& incumbent = context.incumbent;
  RadiusEvaluator evaluator(model, context.stop);
  CoverSearch search(model, std::move(start), context.seed, context.stop);
  BranchAndCut tree(model, incumbent.target_gap(), context.stop);
  for (int64_t work = kFirstTurnWork;; work = NextTurnWork(work)) {
    const double low = tree.bound();
    const double high = incumbent.objective();
    const double goal = incumbent.target_gap() > kOptimalGap ? incumbent.Cutoff() : high;
    std::array<std::optional<Found>, 2> found;
    team.ForEach(2, [&](int lane, int /*member*/) {
      found[lane] = lane == 0 ? search.Run(low, high, work) : tree.Run(goal, high, work);
    });
    for (const std::optional<Found>& one : found) {
      if (one && one->radius < incumbent.objective())
        incumbent.OfferPlan(evaluator.ToSolution(one->plan, one->radius));
    }
    if (tree.bound() == kInfinity) return false;
    incumbent.OfferBound(tree.bound());
  }
}

void SolveDynamic(const SolveContext& context) {
  const Model model(context.instance, context.distances, context.stop);
  if (model.dead_end()) return context.incumbent.ProveInfeasible(*model.dead_end());
  Plan start = StandingPlan(model, context.stop);
  RadiusEvaluator evaluator(model, context.stop);
  if (const double radius = evaluator.CoverRadius(start); radius < kInfinity)
    context.incumbent.OfferPlan(evaluator.ToSolution(start, radius));
  Team team(std::min(context.threads, 2), context.stop);
  if (!Search(model, std::move(start), context, team))
    context.incumbent.ProveInfeasible(WhyNoPlan(model, context.stop));
}

void SolveLowerBounded(const SolveContext& context) {
  if (minimums::SettleTrivially(context)) return;
  Model model(context.instance, context.distances, context.stop);
  const Places& places = model.layer(0).places;
  minimums::OfferQuickPlan(context, places);
  Team team(context.threads, context.stop);
  const minimums::Balls balls(places, *LowerBoundedOf(context.instance.problem),
                              context.incumbent.objective(), team);
  model.set_balls(&balls);
  Plan start(1);
  if (const auto& best = context.incumbent.result().plan)
    start[0].assign(best->solution.steps[0].facilities.begin(),
                    best->solution.steps[0].facilities.end());
  start[0].resize(model.facility_count(), kNone);
  if (!Search(model, std::move(start), context, team))
    context.incumbent.ProveInfeasible(minimums::WhyNoPlan(context.instance, balls));
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver(std::string problem) {
  const auto run = problem == "dynamic_k_supplier" ? SolveDynamic : SolveLowerBounded;
  return std::make_shared<SimpleSolver>(
      SolverInfo{"auto", std::move(problem),
                 "A covering search from above, and a covering program with branching from below"},
      run);
}

}  // namespace relocus::k_supplier
