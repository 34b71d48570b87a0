#include "solvers/engines/k_median/step_by_step.h"

#include <algorithm>
#include <utility>

#include "solvers/engines/k_median/slices.h"
#include "solvers/math/safe_sum.h"
#include "solvers/model/blame.h"

namespace relocus::k_median {
namespace {

struct StepState {
  double bound = 0;
  double proven_gap = kInfinity;  // The gap to which a search was complete.
};

}  // namespace

SearchResult SearchStepByStep(const Model& model, const Goal& goal, SearchResult found,
                              Minimiser minimise, uint64_t seed, Team& team) {
  const double constant = model.costing().constant;
  std::vector<StepState> steps(model.layer_count());
  for (int64_t nodes = 20;; nodes = std::min(4 * nodes, INT64_MAX / 8)) {
    const bool feasible = model.Feasible(found.best.cost);
    const double best = model.ObjectiveBound(found.best.cost);
    const double gap =
        feasible && best > constant ? (best - goal.cutoff(best)) / (best - constant) : 1;
    const Solution start = feasible ? ToSolution(model, found.best) : Solution();
    Plan plan = found.best.plan;
    found.complete = true;
    for (int t = 0; t < steps.size(); ++t) {
      if (steps[t].proven_gap <= gap) continue;
      found.complete = false;
      const Instance instance = StepsAlone(model, {t, t + 1});
      const ClientIndex index(instance, model.distances(), team);
      const Model own(index, CostingOf(model, {t, t + 1}), team);
      const Solution own_start = feasible ? Solution{{start.steps[t]}} : Solution();
      const Goal own_goal{.cutoff = [gap](double cost) { return cost * (1 - gap); },
                          .most_nodes = std::min(nodes, goal.most_nodes)};
      const SearchResult part =
          minimise(own, own_goal, feasible ? &own_start : nullptr, seed + nodes, team);
      if (part.infeasibility) {
        Blame blame(model.instance());
        for (const uint32_t client : part.infeasibility->clients) blame.Add(t, client);
        return {blame.Say("no plan reaches ", " as well as all other clients")};
      }
      plan[t] = part.best.plan[0];
      steps[t] = {std::max(steps[t].bound, part.bound), part.complete ? gap : kInfinity};
    }
    if (found.complete) return found;
    if (CostedPlan costed = CostPlan(model, std::move(plan), team); costed.cost < found.best.cost) {
      goal.on_plan(found.best = std::move(costed));
    }
    double bound = constant;
    for (const StepState& step : steps) bound += step.bound;
    goal.on_bound(found.bound = std::max(found.bound, SafeSum(bound, model.roundings()).Lower()));
    found.complete = found.bound >= goal.cutoff(model.ObjectiveBound(found.best.cost));
    if (found.complete || nodes >= goal.most_nodes) return found;
  }
}

}  // namespace relocus::k_median
