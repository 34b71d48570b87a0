#include "solvers/engines/min_load/min_load.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/engines/min_load/annealing.h"
#include "solvers/engines/min_load/branch_and_bound.h"
#include "solvers/engines/shared/turns.h"
#include "solvers/model/shares.h"
#include "solvers/simple_solver.h"

namespace relocus::min_load {
namespace {

// Offers the plan in which everybody goes to the nearest of some sites, and returns those.
std::vector<int> OfferQuickPlan(const SolveContext& context, const Places& places) {
  const auto& problem = std::get<MinLoad>(context.instance.problem);
  Nearest nearest(places.size());
  std::vector<int> sites = FarthestFirst(
      places, problem.k, 0, [](int /*site*/) { return true; }, nearest, context.stop);
  std::vector<Share> shares;
  for (uint32_t j = 0; j < places.client_count(); ++j) {
    const double demand = context.instance.steps[0].demand(j);
    if (problem.split_demand && demand == 0) continue;
    const int site = nearest.labels[places.place_of(j)];
    if (site < 0) return sites;
    shares.push_back({j, static_cast<uint32_t>(site), demand});
  }
  context.incumbent.OfferPlan(PlanOfShares(context.instance, std::move(shares)));
  return sites;
}

Violation WhyNoPlan(const Instance& instance, const Places& places) {
  const auto& problem = std::get<MinLoad>(instance.problem);
  std::vector<double> row;
  for (uint32_t j = 0; j < places.client_count(); ++j) {
    if (problem.split_demand && instance.steps[0].demand(j) == 0) continue;
    places.FromPlace(places.place_of(j), row);
    if (std::ranges::min(row) == kInfinity)
      return {absl::StrCat(DescribeClient(instance, 0, j), " has no way to any site"), 0, j};
  }
  return {absl::StrCat("k is ", problem.k,
                       ", and so few facilities cannot stand where every client has a way to one")};
}

void Solve(const SolveContext& context) {
  Incumbent& incumbent = context.incumbent;
  const Places places(context.instance.steps[0], context.distances);
  const std::vector<int> sites = OfferQuickPlan(context, places);
  context.stop.Check();
  Team team(context.threads, context.stop);
  const Lots lots(context.instance, context.distances, places, team);
  Annealing annealing(lots, sites, context.seed, context.stop);
  Tree tree(lots, annealing.Multipliers(), context.stop);
  const auto offer = [&](const Allotment& plan) {
    if (plan.load < incumbent.objective() * (1 - 1e-12)) incumbent.OfferPlan(lots.ToSolution(plan));
  };
  offer(annealing.best());
  for (int64_t work = kFirstTurnWork; !tree.exhausted();) {
    const double cutoff = incumbent.Cutoff(lots.ceiling());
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
    if (tree.bound() == kInfinity && !incumbent.result().plan)
      return incumbent.ProveInfeasible(WhyNoPlan(context.instance, places));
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
