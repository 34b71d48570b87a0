#include "solvers/engines/k_median/k_median.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "solvers/engines/k_median/branch_and_bound.h"
#include "solvers/engines/k_median/ordered/k_center.h"
#include "solvers/engines/k_median/ordered/ordered_search.h"
#include "solvers/engines/k_median/ordered/ranks.h"
#include "solvers/engines/k_median/quick_plan.h"
#include "solvers/simple_solver.h"

namespace relocus::k_median {
namespace {

// Below this many blocks of clients, sharing a loop takes longer than running it.
constexpr int kBlocksWorthSharing = 24;
constexpr double kWarmStartGap = 0.001;
// A draft stops at this gap, which after some rounds grows by a factor with each.
constexpr double kDraftGap = 0.02;
constexpr int kDraftRounds = 10;
constexpr double kDraftWidening = 1.3;

std::vector<std::vector<double>> Reaches(const Model& model, const Relaxation& relaxation) {
  std::vector<std::vector<double>> reaches;
  for (const Step& step : model.instance().steps) reaches.emplace_back(step.clients.size());
  for (const Chunk& chunk : model.index().chunks()) {
    for (int b = chunk.begin; b < chunk.end; ++b) {
      const auto& [weight, nearest] = model.weighting(b);
      const Block& block = model.index().blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        if (weight[lane] == 0) continue;
        reaches[chunk.step][block.clients[lane]] =
            model.shape(chunk.step)
                .Reach(nearest[lane] + relaxation.multipliers[b][lane] / weight[lane]);
      }
    }
  }
  return reaches;
}

// With `warm_start` the run is brief, and fills in all of that but its plan.
void FindPlans(const SolveContext& context, WarmStart* warm_start) {
  const Effort effort = warm_start != nullptr ? Effort::kBrief : Effort::kFull;
  Incumbent& incumbent = context.incumbent;
  const std::vector<Ranks> ranks = RanksOf(context.instance, context.stop);
  if (effort == Effort::kFull && SolveAsKCenter(context, ranks)) return;
  const std::shared_ptr<const CheckedPlan> hint = incumbent.result().plan;
  if (std::optional<Solution> plan =
          hint ? std::nullopt : QuickPlan(context.instance, context.distances, context.stop)) {
    incumbent.OfferPlan(*std::move(plan));
  }
  Team team(context.threads, context.stop);
  const ClientIndex index(context.instance, context.distances, team);
  team.set_alone(index.blocks().size() + context.instance.steps.size() < kBlocksWorthSharing);

  // With every unit of demand at the mean weight, no plan costs more than it really does.
  Costing even;
  bool ordered = false;
  for (const Ranks& step : ranks) {
    even.shapes.emplace_back(step.MeanWeight());
    ordered = ordered || !step.tiers.empty();
  }
  const Model model(index, std::move(even), team);
  const Goal goal{[&](double best) { return ordered ? 0.95 * best : incumbent.Cutoff(); },
                  [&](const CostedPlan& plan) { incumbent.OfferPlan(ToSolution(model, plan)); },
                  [&](double bound) { incumbent.OfferBound(bound); },
                  ordered || effort == Effort::kBrief ? 0 : INT64_MAX};

  SearchResult result = Minimise(model, goal, hint ? &hint->solution : nullptr, context.seed, team);
  if (result.infeasibility) return incumbent.ProveInfeasible(*std::move(result.infeasibility));
  if (warm_start != nullptr)
    *warm_start = {{}, Reaches(model, result.root), std::move(result.root.layers)};
  if (ordered) SearchOrdered(context, model, ranks, effort, team);
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver(std::string problem) {
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          .name = "auto",
          .problem = std::move(problem),
          .description =
              "A primal-dual bound, plans rounded from it, and branching until the gap is proven",
          .honours = {"cyclic", "on_duty", "unserved_cost", "max_move", "pairs"}},
      [](const SolveContext& context) { FindPlans(context, /*warm_start=*/nullptr); });
}

Draft DraftWithoutLimits(const ClientIndex& index,
                         const std::function<void(const Plan&)>& on_first_plan,
                         const std::function<void(double)>& on_bound, uint64_t seed, Team& team) {
  const Model model(index, {}, team);
  int rounds = 0;
  std::atomic<bool> planned = false;
  const Goal goal{[&](double best) {
                    const double gap =
                        kDraftGap * std::pow(kDraftWidening, std::max(rounds - kDraftRounds, 0));
                    return best * (1 - std::min(gap, 1.0));
                  },
                  [&](const CostedPlan& plan) {
                    if (!planned.exchange(true)) on_first_plan(plan.plan);
                  },
                  [&](double bound) {
                    ++rounds;
                    on_bound(bound);
                  },
                  /*most_nodes=*/0};
  SearchResult result = Minimise(model, goal, /*start=*/nullptr, seed, team);
  if (result.infeasibility) return {std::move(result.infeasibility)};
  Draft draft{std::nullopt, std::move(result.best.plan), Reaches(model, result.root),
              std::move(result.root.layers)};
  for (CoreLayer& layer : draft.core) {
    for (CoreSite& site : layer.sites) {
      site.in /= model.scale();
      site.out /= model.scale();
    }
    for (CoreMove& move : layer.moves) move.cost = 0;
  }
  return draft;
}

WarmStart FindWarmStart(const SolveContext& context) {
  WarmStart warm_start;
  Stop unheeded;
  Incumbent own(context.instance, context.distances, unheeded, {kWarmStartGap},
                [&](const Result& now) { context.incumbent.OfferBound(now.lower_bound); });
  FindPlans({context.instance, context.distances, own, context.stop, context.seed, context.threads},
            &warm_start);
  context.incumbent.OfferBound(own.result().lower_bound);
  if (!own.result().plan) throw std::logic_error("an instance without a plan has no warm start");
  warm_start.plan = own.result().plan->solution;
  return warm_start;
}

}  // namespace relocus::k_median
