#include "solvers/engines/covering/covering.h"

#include <algorithm>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "solvers/engines/covering/coverage/search.h"
#include "solvers/engines/covering/fewest/search.h"
#include "solvers/engines/covering/travel.h"
#include "solvers/engines/k_median/k_median.h"
#include "solvers/simple_solver.h"
#include "solvers/space/places.h"

namespace relocus::covering {
namespace {

// The search leaves one part in so many of its time for the choice among equal plans.
constexpr int kTravelShare = 20;
constexpr auto kMostTravelTime = std::chrono::seconds(2);

void Solve(const SolveContext& context) {
  const Instance& instance = context.instance;
  Incumbent& incumbent = context.incumbent;
  const auto margin =
      std::clamp<Clock::duration>((context.stop.deadline() - Clock::now()) / kTravelShare,
                                  Clock::duration::zero(), kMostTravelTime);
  Stop search_stop(context.stop, margin);
  incumbent.DivertStop(&search_stop);
  const absl::Cleanup undivert = [&] { incumbent.DivertStop(nullptr); };

  const bool coverage = std::holds_alternative<DynamicCoverage>(instance.problem);
  if (coverage && !incumbent.result().plan) {
    if (std::optional<Solution> plan =
            k_median::QuickPlan(instance, context.distances, context.stop))
      incumbent.OfferPlan(*std::move(plan));
  }
  std::vector<StepReach> steps;
  {
    Team team(context.threads, context.stop);
    steps = FindReach(instance, context.distances, RadiusOf(instance.problem).value(), team);
  }
  try {
    coverage ? SearchCoverage(context, steps, search_stop)
             : fewest::SearchFewest(context, steps[0], search_stop);
  } catch (const Interrupted&) {
    context.stop.Check();
  }
  if (incumbent.result().plan) {
    Solution plan = incumbent.result().plan->solution;
    try {
      Stop travel_stop(context.stop, margin / 2);
      ShortenTravel(instance, context.distances, steps, plan, travel_stop);
    } catch (const Interrupted&) {
      // The changes so far stand.
    }
    if (plan != incumbent.result().plan->solution) {
      AssignNearest(instance, context.distances, plan, context.stop);
      incumbent.PreferPlan(std::move(plan));
    }
  }
  if (search_stop.reason() != StopReason::kNotYet) context.stop.Request(search_stop.reason());
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver(std::string problem) {
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          .name = "auto",
          .problem = std::move(problem),
          .description = "A primal-dual bound, local search, and branching until the gap is proven",
          .honours = {"cyclic", "on_duty", "pairs"}},
      Solve);
}

}  // namespace relocus::covering
