#include "solvers/engines/facility_location/facility_location.h"

#include <algorithm>

#include "solvers/engines/facility_location/branch_and_bound.h"
#include "solvers/engines/facility_location/by_parts.h"
#include "solvers/engines/facility_location/column_generation.h"
#include "solvers/engines/facility_location/construction.h"
#include "solvers/simple_solver.h"

namespace relocus::facility_location {
namespace {

constexpr float kLeastShare = 0.002;

// A visit that the relaxation does not serve stays as in `start`.
Fractional SharesOf(const Relaxation& relaxation, const Plan& start) {
  Fractional x(start.at().size());
  for (size_t v = 0; v < x.size(); ++v) {
    if (start.at(v) == kNone) continue;
    double sum = 0;
    for (const int c : relaxation.cells_in(v / kLanes)) {
      const float share = relaxation.cells[c].share[v % kLanes];
      if (share <= kLeastShare) continue;
      x[v].push_back({relaxation.cell_slots[c], share});
      sum += share;
    }
    for (Portion& portion : x[v]) portion.share /= sum;
    if (x[v].empty()) x[v] = {{start.at(v), 1}};
  }
  return x;
}

void Search(const Model& model, const SolveContext& context, Team& team) {
  const std::unique_ptr<Tree> tree = MakeTree(model, context.incumbent, context.seed, 1, team);
  if (!tree->Advance()) return;
  SearchByParts(model, context, team);
  context.stop.Check();
  while (tree->Advance()) {
  }
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver(std::string problem) {
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          .name = "auto",
          .problem = std::move(problem),
          .description =
              "A primal-dual bound, a search that opens, closes and swaps sites, and branching",
          .honours = {"pairs"}},
      [](const SolveContext& context) {
        Team team(context.threads, context.stop);
        const Model model(context.instance, context.distances, team);
        if (auto why = model.FindStranded())
          return context.incumbent.ProveInfeasible(*std::move(why));
        Search(model, context, team);
      });
}

double CostOf(const Model& model, std::span<const int> at) { return Plan(model, at).Cost(); }

void SolveRelaxation(const Model& model, uint64_t seed, Team& team,
                     absl::FunctionRef<void(std::span<const int>)> on_start,
                     absl::FunctionRef<bool(const RootProgress&)> done) {
  std::mt19937_64 random(seed);
  Router router(model);
  const Plan start = FirstPlan(router, model, random, team.stop());
  on_start(start.at());
  ColumnGeneration generation(start, seed, team);
  const Relaxation& relaxation = generation.relaxation();
  const auto shares = [&] { return SharesOf(relaxation, start); };
  const auto plan = [&] {
    const Plan whole = Round(relaxation, 0, router, random, team.stop());
    return std::vector<int>(whole.at().begin(), whole.at().end());
  };
  double bound = 0;
  do {
    bound = std::max(bound, generation.Continue());
  } while (!done({bound, relaxation.value, generation.iterations(), shares, plan}));
}

}  // namespace relocus::facility_location
