#include "solvers/engines/k_median/branch_and_bound.h"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <variant>

#include "solvers/engines/k_median/first_plan.h"
#include "solvers/engines/k_median/primal_heuristics.h"
#include "solvers/engines/k_median/root_bound.h"
#include "solvers/engines/k_median/step_by_step.h"
#include "solvers/engines/k_median/windows.h"
#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/model/blame.h"
#include "solvers/space/pairing.h"

namespace relocus::k_median {
namespace {

// The share of the first plan's cost to which a relaxation over fewer sites is solved.
constexpr double kRoughly = 0.001;
// With fewer blocks in a layer, the relaxation leads to a good plan as soon as a search does.
constexpr int kBlocksWorthDescending = 64;

constexpr int kNodesBeforeWindows = 4;
constexpr int kFirstWindowSteps = 3;
constexpr int kWindowNodes = 12;       // In one turn.
constexpr double kNotableGain = 0.05;  // As a share of the gap.

// Once no plan can be feasible: the clients that the least bad one leaves out, or an illegal move
// that it makes.
Violation FindUnserved(const Model& model, const CostedPlan& costed) {
  Blame blame(model.instance());
  for (const Chunk& chunk : model.index().chunks()) {
    for (int b = chunk.begin; b < chunk.end; ++b) {
      const Block& block = model.index().blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        if (!model.Feasible(costed.served[b].first[lane]))
          blame.Add(chunk.step, block.clients[lane]);
      }
    }
  }
  if (blame.count() > 0) return blame.Say("no plan reaches ", " as well as all other clients");
  for (int t = 0; t < model.link_count(); ++t) {
    const int step = model.layers()[model.next(t)].step;
    for (int f = 0; f < model.k(); ++f) {
      if (model.Feasible(
              model.layers()[t].to_next->Cost(costed.plan[t][f], NextSite(costed, t, f))))
        continue;
      return {"no plan reaches all clients by moves that are possible: the nearest has none into " +
                  DescribeStep(model.instance(), step),
              step};
    }
  }
  throw std::logic_error("a plan that is not feasible breaks no rule");
}

// Takes turns between the tree, which makes most plans, and windows, which widen once they have
// given what they can. Returns their bound, when that or the tree's has reached the cutoff.
double SearchWindows(const Model& model, PrimalHeuristics& heuristics, const Goal& goal, Tree& tree,
                     Team& team) {
  const auto cutoff = [&] { return goal.cutoff(model.ObjectiveBound(heuristics.best().cost)); };
  double bound = 0;
  const auto open = [&] { return !tree.complete() && bound < cutoff(); };
  // The tree keeps its turn until so many nodes in a row have gained little.
  const auto advance = [&](int64_t nodes) {
    for (int64_t idle = 0; idle < nodes && open();) {
      const double gap = cutoff() - std::max(bound, tree.bound());
      tree.Advance();
      idle = cutoff() - std::max(bound, tree.bound()) < (1 - kNotableGain) * gap ? 0 : idle + 1;
    }
  };
  advance(kNodesBeforeWindows);
  for (int width = kFirstWindowSteps; open() && 2 * width <= model.instance().steps.size();
       width *= 2) {
    if (!Windows::Fit(model, width)) continue;
    Windows windows(model, tree.root(), heuristics.best().plan, width, team);
    do {
      const bool improved = windows.Advance(kWindowNodes, team);
      goal.on_bound(bound = std::max(bound, windows.bound()));
      if (improved) heuristics.Cross(windows.Splice(heuristics.best().plan));
      advance(1);
    } while (open() && windows.Promising(cutoff()) && windows.bound() > tree.bound());
  }
  advance(INT64_MAX);
  return bound;
}

SearchResult RunTree(const Model& model, PrimalHeuristics& heuristics, const Goal& goal,
                     Relaxation relaxation, uint64_t seed, Team& team) {
  Tree tree(model, heuristics, goal.cutoff, goal.on_bound, std::move(relaxation), team);
  while (tree.at_root()) tree.Advance();
  const auto has_plan = [&] { return model.Feasible(heuristics.best().cost); };
  const auto goes_on = [&](int64_t nodes) {
    return !tree.complete() && (nodes < goal.most_nodes || !has_plan());
  };
  const auto result = [&] {
    return SearchResult{std::nullopt, heuristics.best(), tree.bound(), tree.complete(),
                        tree.root()};
  };
  if (!model.linked() && model.layer_count() > 1 && goes_on(0))
    return SearchStepByStep(model, goal, result(), Minimise, seed, team);
  if (model.linked() && has_plan() && goal.most_nodes == INT64_MAX) {
    const double bound = SearchWindows(model, heuristics, goal, tree, team);
    return {std::nullopt, heuristics.best(), std::max(bound, tree.bound()), true, tree.root()};
  }
  for (int64_t nodes = 0; goes_on(nodes); ++nodes) tree.Advance();
  if (!has_plan()) return {FindUnserved(model, heuristics.best())};
  return result();
}

// Offers a plan that reaches every client, or says why there is none. With too many legal moves to
// list it does neither.
std::optional<Violation> OfferCover(const Model& model, uint64_t seed, PrimalHeuristics& heuristics,
                                    Team& team) {
  std::variant<k_supplier::Posts, Violation> cover;
  try {
    cover = k_supplier::FindCover(model.instance(), model.distances(), /*balls=*/nullptr, seed,
                                  team.size(), model.stop());
  } catch (const OutOfRoom&) {
    return std::nullopt;
  }
  if (auto* const why = std::get_if<Violation>(&cover)) return std::move(*why);
  heuristics.OfferSites(ToPlan(model, LineUp(model.instance(), model.distances(),
                                             std::get<k_supplier::Posts>(cover), model.stop())));
  return std::nullopt;
}

SearchResult Search(const Model& model, const Goal& goal, const Solution* start, uint64_t seed,
                    Team& team) {
  PrimalHeuristics heuristics(model, goal.on_plan, team, seed);
  if (start != nullptr) heuristics.Offer(CostPlan(model, ToPlan(model, *start), team));
  Plan spread = SpreadPlan(model);
  if (model.linked()) {
    auto lazy = LazyPlan(model);
    if (auto* why = std::get_if<Violation>(&lazy)) return {std::move(*why)};
    heuristics.Offer(CostPlan(model, std::get<Plan>(std::move(lazy)), team));
    Rematch(model, spread, team);
  }
  const CostedPlan sample = CostPlan(model, std::move(spread), team);
  heuristics.Offer(sample);
  if (!model.costing().free_moves && !model.Feasible(heuristics.best().cost) && model.has_gaps()) {
    if (std::optional<Violation> why = OfferCover(model, seed, heuristics, team))
      return {std::move(why)};
  }
  if (!model.costing().free_moves && !model.Feasible(heuristics.best().cost)) {
    // Multipliers would take long to climb from the size of the costs to that of what is forbidden.
    const std::vector<Shape> free(model.instance().steps.size(), Shape(0));
    const Model costless(model.index(), {.shapes = free, .free_moves = true}, team);
    SearchResult found =
        Search(costless, {[](double /*best*/) { return 0.0; }}, nullptr, seed, team);
    if (found.infeasibility) return found;
    heuristics.OfferSites(ToPlan(model, ToSolution(costless, found.best)));
  }
  model.stop().Check();
  // With pairs, a round of the relaxation is as quick as a search.
  const bool descend = std::ranges::none_of(model.layers(), &Layer::sparse) && start == nullptr &&
                       !model.linked() && model.Feasible(heuristics.best().cost) &&
                       model.block_count() >= kBlocksWorthDescending * model.layer_count();
  if (descend) heuristics.Descend();
  Relaxation relaxation = descend ? StartRelaxationNear(model, heuristics.best())
                                  : StartRelaxation(model, heuristics.best(), sample);
  const double cost = std::min(heuristics.best().cost, sample.cost) / model.scale();
  if (ConvergeOnFewerSites(model, kRoughly * cost, relaxation, team))
    heuristics.Improve(relaxation);
  return RunTree(model, heuristics, goal, std::move(relaxation), seed, team);
}

}  // namespace

SearchResult Minimise(const Model& model, const Goal& goal, const Solution* start, uint64_t seed,
                      Team& team) {
  if (model.unreachable()) return {model.unreachable()};
  goal.on_bound(model.ObjectiveBound(0));
  return Search(model, goal, start, seed, team);
}

SearchResult Resume(const Model& model, const Goal& goal, std::span<const Plan> starts,
                    Relaxation relaxation, uint64_t seed, Team& team) {
  PrimalHeuristics heuristics(model, goal.on_plan, team, seed);
  for (const Plan& plan : starts) heuristics.Offer(CostPlan(model, plan, team));
  CapMultipliers(model, relaxation);
  relaxation.least_scale = LeastScale(model, heuristics.best().cost);
  return RunTree(model, heuristics, goal, std::move(relaxation), seed, team);
}

}  // namespace relocus::k_median
