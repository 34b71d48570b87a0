#include "solvers/papers/shared/group_rounding.h"

#include "solvers/papers/shared/group_program.h"

namespace relocus::papers {
namespace {

constexpr int kMostRoundings = 64;

}  // namespace

void SolveAndRound(const SolveContext& context, Rounder round) {
  Team team(context.threads, context.stop);
  const GroupModel model(context.instance, context.distances, team);
  if (auto why = model.FindStranded()) return context.incumbent.ProveInfeasible(*std::move(why));
  Fractional x = SolveProgram(
      model, context.seed,
      [&](double bound) { context.incumbent.OfferBound(bound * model.unit()); }, team);
  const double value = CostsOf(model, x).total();
  const std::vector<Interval> intervals = Preprocess(model, x);
  std::mt19937_64 random(context.seed);
  for (int rounding = 0; rounding < kMostRoundings; ++rounding) {
    const auto [at, factor] = round(model, x, intervals, random);
    context.incumbent.OfferPlan(model.ToSolution(at));
    if (CostOf(model, at) / factor <= value) return;
  }
}

}  // namespace relocus::papers
