#include "solvers/papers/flow_rounding/flow_rounding.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/check/ways.h"
#include "solvers/engines/k_median/k_median.h"
#include "solvers/model/problem.h"
#include "solvers/papers/flow_rounding/guess_order.h"
#include "solvers/papers/flow_rounding/linear_program.h"
#include "solvers/papers/flow_rounding/network.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::flow_rounding {
namespace {

// Summed over the steps. CLP would need hours long before these.
constexpr int64_t kMostClients = 100'000;
constexpr int64_t kMostSites = 100'000;
constexpr int64_t kMostPairsInAStep = 20'000'000;

constexpr double kDefaultDelta = 0.1;
constexpr double kLeastDelta = 1e-9;  // For buckets. Doubles could not tell finer ones apart.
// The factor holds in expectation, so one rounding may miss it, but hardly this many.
constexpr int kRoundingsPerGuess = 20;

double DeltaOf(const SolveContext& context) {
  return context.epsilon > 0 ? context.epsilon : kDefaultDelta;
}

// The movement weight at which the flow is rerouted, in the steps that have a move on both sides.
double ReroutingWeight(const Instance& instance) {
  const auto* problem = std::get_if<DynamicKMedian>(&instance.problem);
  if (problem == nullptr || instance.steps.size() + (problem->initial_points.empty() ? 0 : 1) <= 2)
    return 0;
  return problem->movement_weight;
}

// Of those above 0. Infinite if there are none.
double LeastDemand(const Instance& instance) {
  double least = kInfinity;
  for (const Step& step : instance.steps) {
    for (size_t j = 0; j < step.clients.size(); ++j) {
      if (step.demand(j) > 0) least = std::min(least, step.demand(j));
    }
  }
  return least;
}

// Theorem 8, and for the mobile problem Theorem 4 of the conference version. Rerouting costs a
// centre 6 times its mean distance (Lemma 5), for which it pays by its demand and its rank weight.
Factor FactorOf(const Instance& instance, double delta, double least_demand) {
  if (std::holds_alternative<MobileFacilityLocation>(instance.problem))
    return OnAMetric(10, instance);
  const double gamma = ReroutingWeight(instance);
  if (gamma == 0) return OnAMetric(82.66 * (1 + delta), instance);
  double least = kInfinity;
  for (int t = 0; t < instance.steps.size(); ++t)
    least = std::min(least, WeightsInUse(instance, t).back());
  if (least > 0)
    return OnAMetric((82.66 + 6 * gamma / least / least_demand) * (1 + delta), instance);
  return {kInfinity,
          "instance.dynamic_k_median.rank_weights: a weight of 0 cannot pay for the moves of three "
          "or more steps"};
}

class Run {
 public:
  Run(const SolveContext& context, const Factor& factor)
      : context_(context),
        incumbent_(context.incumbent),
        delta_(std::max(DeltaOf(context), kLeastDelta)),
        factor_(factor.obstacle ? kInfinity : factor.value),
        aim_(factor.obstacle ? kInfinity
                             : std::min(factor_, FactorOf(context.instance, delta_, 1).value)),
        plain_(HasPlainCosts(context.instance)),
        team_(context.threads, context.stop),
        index_(context.instance, context.distances, team_),
        model_(index_, {}, team_),
        random_(context.seed) {}

  // The likeliest guess comes first. The rest are needed only until the bound proves the factor.
  void Solve() {
    const k_median::WarmStart start = k_median::FindWarmStart(context_);
    Try(Guess::Fit(context_.instance, context_.distances, start.plan, delta_), start);
    if (plain_ || Proves(incumbent_, factor_)) return;
    GuessOrder order(context_.instance, delta_, incumbent_.result().lower_bound,
                     incumbent_.objective());
    while (const std::optional<Guess> guess = order.Next()) {
      Try(*guess, start);
      if (Proves(incumbent_, factor_)) return;
    }
  }

 private:
  void Try(const Guess& guess, const k_median::WarmStart& start) {
    // The proof asks only that the value be this near the optimum (its inequality 18).
    const double slack = plain_ ? 1 + kLpGap : (1 + delta_) * (1 + 2 * delta_);
    const LpSolution lp = SolveLp(model_, guess, start, slack * incumbent_.result().lower_bound);
    // Under a wrong guess the program's value is no bound.
    if (plain_) incumbent_.OfferBound(lp.bound);
    if (!lp.solved && !std::exchange(warned_, true))
      WarnUnfinished(context_, absl::StrCat("solved its linear program to ", 100 * kLpGap, "%"));
    std::vector<Filtered> layers(model_.layer_count());
    for (size_t t = 0; t < layers.size(); ++t) {
      if (const int step = model_.layers()[t].step; step >= 0) {
        layers[t] = FilterAndMatch(context_.distances, context_.instance.steps[step],
                                   lp.fractional.open[t], context_.stop);
      }
    }
    // Without bundles nothing is rerouted, which pays where demands are light beside the moves.
    std::vector<Filtered> ends = layers;
    for (size_t t = 1; t + 1 < ends.size() && ReroutingWeight(context_.instance) > 0; ++t)
      ends[t] = {};
    for (int i = 0; i < kRoundingsPerGuess; ++i) {
      Round(lp.fractional, layers);
      if (!Proves(incumbent_, aim_)) Round(lp.fractional, ends);
      if (Proves(incumbent_, aim_)) return;
    }
  }

  void Round(const Fractional& fractional, const std::vector<Filtered>& layers) {
    k_median::Plan plan = RoundThroughNetwork(fractional, layers, random_, context_.stop);
    if (model_.has_origins()) std::iota(plan[0].begin(), plan[0].end(), 0);
    k_median::Rematch(model_, plan, team_);
    incumbent_.OfferPlan(ToSolution(model_, k_median::CostPlan(model_, std::move(plan), team_)));
  }

  const SolveContext& context_;
  Incumbent& incumbent_;
  const double delta_;
  const double factor_;  // Infinite if none applies.
  const double aim_;     // What it would be if no demand were below 1.
  const bool plain_;
  Team team_;
  const k_median::ClientIndex index_;
  const k_median::Model model_;
  std::mt19937_64 random_;
  bool warned_ = false;
};

void Solve(const SolveContext& context) {
  const Factor factor = FactorOf(context.instance, DeltaOf(context), LeastDemand(context.instance));
  HoldTo(factor, "flow-rounding", context,
         [&](const SolveContext& held) { Run(held, factor).Solve(); });
}

// What the algorithm cannot take, beginning with the field.
std::optional<std::string> Obstacle(const Instance& instance) {
  int64_t clients = 0;
  int64_t sites = 0;
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    const Step& step = instance.steps[t];
    if (!step.distances.empty() || !instance.space.present()) {
      return absl::StrCat("instance.steps[", t,
                          "].distances: flow-rounding needs the distances between clients, so it "
                          "takes a space and no table");
    }
    clients += step.clients.size();
    sites += step.sites().size();
    if (clients > kMostClients || sites > kMostSites ||
        std::max(step.clients.size(), step.sites().size()) * step.sites().size() >
            kMostPairsInAStep) {
      return absl::StrCat("instance.steps[", t, "]: flow-rounding takes up to ", kMostClients,
                          " clients and ", kMostSites, " sites over all steps, and ",
                          kMostPairsInAStep, " pairs of a site and a client or site in one");
    }
  }
  if (!FleetOf(instance.problem)->existing_points.empty()) {
    return "instance.dynamic_k_median.existing_points: flow-rounding has no facilities that cannot "
           "move";
  }
  return std::nullopt;
}

absl::Status Supports(const Instance& instance) {
  const std::optional<std::string> obstacle = Obstacle(instance);
  return obstacle ? absl::UnimplementedError(*obstacle) : RequireWays(instance, "flow-rounding");
}

}  // namespace

std::shared_ptr<const Solver> FlowRoundingSolver(std::string problem) {
  const bool ordered = problem == "dynamic_k_median";
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          .name = "flow-rounding",
          .problem = std::move(problem),
          .description =
              "Deng, Li and Rabani: a linear program, rounded as a flow through bundles of sites",
          .takes_epsilon = ordered},
      Solve, Supports);
}

}  // namespace relocus::papers::flow_rounding
