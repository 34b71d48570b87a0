#include "solvers/engines/min_load/min_load.h"

#include <algorithm>

#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/engines/min_load/annealing.h"
#include "solvers/engines/min_load/branch_and_bound.h"
#include "solvers/engines/shared/turns.h"
#include "solvers/model/problem.h"
#include "solvers/model/shares.h"
#include "solvers/simple_solver.h"

namespace relocus::min_load {
namespace {

// Offers the plan in which everybody goes to the nearest site, if everybody has one.
void OfferNearest(const SolveContext& context, const Places& places, const Nearest& nearest) {
  std::vector<Share> shares;
  for (uint32_t j = 0; j < places.client_count(); ++j) {
    const double demand = context.instance.steps[0].demand(j);
    if (SplitsDemand(context.instance.problem) && demand == 0) continue;
    const int site = nearest.labels[places.place_of(j)];
    if (site < 0) return;
    shares.push_back({j, static_cast<uint32_t>(site), demand});
  }
  context.incumbent.OfferPlan(PlanOfShares(context.instance, std::move(shares)));
}

// Offers a plan and returns sites to start from, or proves that there is none.
std::optional<std::vector<int>> OfferFirstPlan(const SolveContext& context, const Places& places) {
  Nearest nearest(places.size());
  std::vector<int> sites = FarthestFirst(
      places, std::get<MinLoad>(context.instance.problem).k, 0, [](int /*site*/) { return true; },
      nearest, context.stop);
  OfferNearest(context, places, nearest);
  if (context.incumbent.result().plan) return sites;
  auto cover = k_supplier::FindCover(context.instance, context.distances, /*balls=*/nullptr,
                                     context.seed, context.threads, context.stop);
  if (auto* const why = std::get_if<Violation>(&cover)) {
    context.incumbent.ProveInfeasible(std::move(*why));
    return std::nullopt;
  }
  sites = std::get<k_supplier::Posts>(cover)[0];
  OfferNearest(context, places, NearestOf(places, sites, context.stop));
  return sites;
}

void Solve(const SolveContext& context) {
  Incumbent& incumbent = context.incumbent;
  const Places places(context.instance.steps[0], context.distances);
  const std::optional<std::vector<int>> sites = OfferFirstPlan(context, places);
  if (!sites) return;
  context.stop.Check();
  Team team(context.threads, context.stop);
  const Lots lots(context.instance, context.distances, places, team);
  if (lots.sparse()) incumbent.OfferBound(lots.MeanLoad());
  Annealing annealing(lots, *sites, context.seed, context.stop);
  Tree tree(lots, annealing.Multipliers(), context.stop);
  const auto offer = [&](const Allotment& plan) {
    if (plan.load < incumbent.objective() * (1 - 1e-12)) incumbent.OfferPlan(lots.ToSolution(plan));
  };
  offer(annealing.best());
  for (int64_t work = kFirstTurnWork; !tree.exhausted();) {
    const double cutoff = incumbent.Cutoff();
    const std::vector<double> shares = tree.shares();
    Allotment found;
    team.ForEach(2, [&](int lane, int /*member*/) {
      if (lane == 0) {
        found = tree.Run(cutoff, work);
      } else {
        if (!shares.empty()) annealing.Round(shares);
        annealing.Run(work);
      }
    });
    offer(found);
    offer(annealing.best());

    incumbent.OfferBound(std::min(tree.bound(), cutoff));
    work = std::max(NextTurnWork(work), tree.visit_work());
  }
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          .name = "auto",
          .problem = "min_load",
          .description = "Annealing over weighted medians, and branching on a knapsack bound",
          .honours = {"pairs"}},
      Solve);
}

}  // namespace relocus::min_load
