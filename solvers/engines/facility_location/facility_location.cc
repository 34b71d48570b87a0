#include "solvers/engines/facility_location/facility_location.h"

#include <algorithm>

#include "solvers/engines/facility_location/branch_and_bound.h"
#include "solvers/engines/facility_location/column_generation.h"
#include "solvers/engines/facility_location/construction.h"
#include "solvers/simple_solver.h"

namespace relocus::facility_location {
namespace {

constexpr float kLeastShare = 0.002;

Support SupportOf(const Relaxation& relaxation, const Plan& plan) {
  Support support{std::vector<std::vector<int>>(plan.at().size()), plan.Cost()};
  for (size_t v = 0; v < support.slots.size(); ++v) {
    if (plan.at(v) == kNone) continue;
    std::vector<int>& slots = support.slots[v];
    for (const int c : relaxation.cells_in(v / kLanes)) {
      const int slot = relaxation.cell_slots[c];
      if (relaxation.cells[c].share[v % kLanes] > kLeastShare && slot != plan.at(v))
        slots.push_back(slot);
    }
    slots.insert(std::ranges::lower_bound(slots, plan.at(v)), plan.at(v));
  }
  return support;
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
        BranchAndBound(model, context, team);
      });
}

double CostOf(const Model& model, std::span<const int> at) { return Plan(model, at).Cost(); }

void SolveRelaxation(const Model& model, uint64_t seed, Team& team,
                     absl::FunctionRef<bool(const RootProgress&)> done) {
  std::mt19937_64 random(seed);
  Router router(model);
  ColumnGeneration generation(FirstPlan(router, model, random, team.stop()), seed, team);
  const Relaxation& relaxation = generation.relaxation();
  const auto support = [&] {
    return SupportOf(relaxation, Round(relaxation, 0, router, random, team.stop()));
  };
  double bound = 0;
  do {
    bound = std::max(bound, generation.Continue());
  } while (!done({bound, relaxation.value, generation.iterations(), support}));
}

}  // namespace relocus::facility_location
