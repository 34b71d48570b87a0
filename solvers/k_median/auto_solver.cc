#include "solvers/k_median/auto_solver.h"

#include <utility>

#include "solvers/k_median/first_plan.h"
#include "solvers/k_median/search.h"

namespace relocus::k_median {
namespace {

// Below this many blocks of clients, sharing a loop takes longer than running it.
constexpr int kBlocksWorthSharing = 24;

// Once no plan can be feasible: a client that the least bad one leaves out.
Violation FindUnserved(const Model& model, const PricedPlan& priced) {
  for (const Chunk& chunk : model.index().chunks()) {
    for (int b = chunk.begin; b < chunk.end; ++b) {
      const Block& block = model.index().blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        if (model.Feasible(priced.served[b].first[lane])) continue;
        return {"no plan reaches " +
                    DescribeClient(model.instance(), chunk.step, block.clients[lane]) +
                    " as well as all other clients",
                chunk.step, block.clients[lane]};
      }
    }
  }
  return {"no plan reaches all clients by moves that are possible"};
}

void FindPlans(const SolveContext& context) {
  Incumbent& incumbent = context.incumbent;
  Team team(context.threads, context.stop);
  const Model model(context.instance, context.distances, team);
  if (model.unreachable()) return incumbent.ProveInfeasible(*model.unreachable());
  team.set_alone(model.block_count() + model.layer_count() < kBlocksWorthSharing);
  incumbent.OfferBound(model.ObjectiveBound(0));

  Planner planner(model, incumbent, team, context.seed);
  if (const auto& hint = incumbent.result().plan) {
    planner.Offer(PricePlan(model, ToPlan(model, hint->solution), team));
  }
  auto spread = SpreadPlan(model);
  if (model.linked()) {
    auto lazy = LazyPlan(model, spread);
    if (auto* why = std::get_if<Violation>(&lazy))
      return incumbent.ProveInfeasible(std::move(*why));
    planner.Offer(PricePlan(model, std::get<0>(std::move(lazy)), team));
    Rematch(model, spread, team);
  }
  const PricedPlan sample = PricePlan(model, std::move(spread), team);
  planner.Offer(sample);
  context.stop.Check();

  Search(model, StartRelaxation(model, planner.best(), sample), planner, incumbent, team);
  if (!incumbent.result().plan) incumbent.ProveInfeasible(FindUnserved(model, planner.best()));
}

class Auto final : public Solver {
 public:
  SolverInfo info() const override {
    return {"auto", "dynamic_k_median",
            "A primal-dual bound, plans rounded from it, and branching until the gap is proven"};
  }

  absl::Status Supports(const Instance& instance) const override {
    if (std::get<DynamicKMedian>(instance.problem).rank_weights.empty()) return absl::OkStatus();
    return absl::UnimplementedError(
        "instance.dynamic_k_median.rank_weights: no solver of this server takes rank weights");
  }

  void Solve(const SolveContext& context) const override {
    try {
      FindPlans(context);
    } catch (const TilesTooLarge&) {
      context.incumbent.Warn("the search ended early, since it would have needed too much memory");
    }
  }
};

}  // namespace

std::shared_ptr<const Solver> AutoSolver() { return std::make_shared<Auto>(); }

}  // namespace relocus::k_median
