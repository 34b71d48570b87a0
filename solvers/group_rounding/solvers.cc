#include "solvers/group_rounding/solvers.h"

#include "solvers/group_rounding/clocks.h"
#include "solvers/group_rounding/linear_program.h"
#include "solvers/group_rounding/radius_rounding.h"
#include "solvers/groups/plan.h"
#include "solvers/model/finite.h"
#include "solvers/simple_solver.h"

namespace relocus::group_rounding {
namespace {

enum class Method { kClocks, kIntervals, kRadii };

constexpr double kClocksFactor = 14;
constexpr int kMostRoundings = 64;

void Solve(Method method, const SolveContext& context) {
  Team team(context.threads, context.stop);
  const Model model(context.instance, context.distances, team);
  if (auto why = model.FindStranded()) return context.incumbent.ProveInfeasible(*std::move(why));
  Fractional x = SolveProgram(
      model, context.seed,
      [&](double bound) { context.incumbent.OfferBound(bound * model.unit()); }, team);
  const double value = CostsOf(model, x).total();
  const std::vector<Interval> intervals = Preprocess(model, x);
  std::mt19937_64 random(context.seed);
  if (method == Method::kIntervals)
    return context.incumbent.OfferPlan(model.ToSolution(RoundIntervals(model, x, random)));
  // The factors hold in expectation, or with fair odds, so an unlucky rounding is done again.
  const double factor = method == Method::kRadii ? RadiusFactor(model)
                        : model.radii()          ? kInfinity
                                                 : kClocksFactor;
  for (int rounding = 0; rounding < kMostRoundings; ++rounding) {
    const std::vector<int> at = method == Method::kRadii
                                    ? RoundRadii(model, x, intervals, random, context.stop)
                                    : RoundByClocks(model, x, random, context.stop);
    context.incumbent.OfferPlan(model.ToSolution(at));
    if (groups::Plan(model, at).Cost() / factor <= value) return;
  }
}

absl::Status SupportsClocks(const Instance& instance) {
  const auto* location = std::get_if<DynamicFacilityLocation>(&instance.problem);
  if (location != nullptr && location->open_once) {
    return absl::UnimplementedError(
        "instance.dynamic_facility_location.open_once: exponential-clocks pays for sites step by "
        "step");
  }
  return RequireWays(instance, "exponential-clocks");
}

std::shared_ptr<const Solver> Make(SolverInfo info, Method method,
                                   SimpleSolver::Check supports = nullptr) {
  return std::make_shared<SimpleSolver>(
      std::move(info), [method](const SolveContext& context) { Solve(method, context); },
      std::move(supports));
}

}  // namespace

std::shared_ptr<const Solver> ExponentialClocksSolver(std::string problem) {
  const char* description =
      problem == "dynamic_sum_of_radii"
          ? "Blanchard and Schabanel's Algorithm 3, which has no constant factor"
          : "An, Norouzi-Fard and Svensson: factor 14 in expectation, on a metric";
  return Make({"exponential-clocks", std::move(problem), description}, Method::kClocks,
              SupportsClocks);
}

std::shared_ptr<const Solver> IntervalRoundingSolver() {
  return Make(
      {"interval-rounding", "dynamic_facility_location",
       "Eisenstat, Mathieu and Schabanel: a logarithmic factor in expectation, on any distances"},
      Method::kIntervals);
}

std::shared_ptr<const Solver> RadiusRoundingSolver() {
  return Make({"radius-rounding", "dynamic_sum_of_radii",
               "Blanchard and Schabanel's Algorithms 1 and 2: factor 8 ln(4n), on any distances"},
              Method::kRadii);
}

}  // namespace relocus::group_rounding
