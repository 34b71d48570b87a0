#include "solvers/papers/flow_rounding/flow_rounding.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/check/ways.h"
#include "solvers/engines/k_median/k_median.h"
#include "solvers/model/problem.h"
#include "solvers/papers/flow_rounding/linear_program.h"
#include "solvers/papers/flow_rounding/network.h"
#include "solvers/papers/shared/metric.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::flow_rounding {
namespace {

// Summed over the steps. CLP would need hours long before these.
constexpr int64_t kMostClients = 100'000;
constexpr int64_t kMostSites = 100'000;
constexpr int64_t kMostPairsInAStep = 20'000'000;

// The factor holds in expectation, so one rounding may miss it, but hardly this many.
constexpr int kRoundingsPerGuess = 20;

// Theorem 8, and for the mobile problem Theorem 4 of the conference version. Infinite if none.
double PapersFactor(const k_median::Model& model) {
  if (WhyNoMetric(model.instance()) || model.distances().traits().triangle_slack > 0)
    return kInfinity;
  const auto* problem = std::get_if<DynamicKMedian>(&model.instance().problem);
  if (problem == nullptr) return 10;
  double least = problem->rank_weights.empty() ? 1 : kInfinity;
  for (const std::vector<double>& weights : problem->rank_weights)
    least = std::min(least, weights.back());
  const bool reroutes = model.layer_count() > 2 && model.linked();
  return (82.66 + (reroutes ? 6 * problem->movement_weight / least : 0)) * (1 + kDelta);
}

class Run {
 public:
  explicit Run(const SolveContext& context)
      : context_(context),
        team_(context.threads, context.stop),
        index_(context.instance, context.distances, team_),
        model_(index_, {}, team_),
        random_(context.seed) {}

  // The likeliest guess comes first. The rest are needed only until the bound proves the factor.
  void Solve() {
    const k_median::WarmStart start = k_median::FindWarmStart(context_);
    Guess likeliest(context_.instance, context_.distances);
    Guess guess = likeliest;
    likeliest.Fit(start.plan);
    if (Try(likeliest, start) || guess.exact()) return;
    while (!Try(guess, start) && guess.Next()) continue;
  }

 private:
  // True once there is no more to prove.
  bool Try(const Guess& guess, const k_median::WarmStart& start) {
    // The proof asks only that the value be this near the optimum (its inequality 18).
    const double slack = guess.exact() ? 1 + kLpGap : (1 + kDelta) * (1 + 2 * kDelta);
    const LpSolution lp =
        SolveLp(model_, guess, start, slack * context_.incumbent.result().lower_bound);
    // Under a wrong guess the program's value is no bound.
    if (guess.exact()) context_.incumbent.OfferBound(lp.bound);
    std::vector<Filtered> layers(model_.layer_count());
    for (size_t t = 0; t < layers.size(); ++t) {
      if (const int step = model_.layers()[t].step; step >= 0) {
        layers[t] = FilterAndMatch(context_.distances, context_.instance.steps[step],
                                   lp.fractional.open[t], context_.stop);
      }
    }
    const double factor = PapersFactor(model_);
    for (int i = 0; i < kRoundingsPerGuess; ++i) {
      k_median::Plan plan = RoundThroughNetwork(lp.fractional, layers, random_, context_.stop);
      if (model_.has_origins()) std::iota(plan[0].begin(), plan[0].end(), 0);
      k_median::Rematch(model_, plan, team_);
      context_.incumbent.OfferPlan(
          ToSolution(model_, k_median::CostPlan(model_, std::move(plan), team_)));
      const Result& result = context_.incumbent.result();
      if (factor == kInfinity || result.plan->objective() <= factor * result.lower_bound)
        return true;
    }
    return false;
  }

  const SolveContext& context_;
  Team team_;
  const k_median::ClientIndex index_;
  const k_median::Model model_;
  std::mt19937_64 random_;
};

void Solve(const SolveContext& context) {
  WarnUnlessMetric(context, "flow-rounding");
  Run(context).Solve();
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
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          "flow-rounding", std::move(problem),
          "Deng, Li and Rabani: a linear program, rounded as a flow through bundles of sites"},
      Solve, Supports);
}

}  // namespace relocus::papers::flow_rounding
