#include "solvers/engines/k_supplier/k_supplier.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "solvers/engines/k_supplier/branch_and_cut.h"
#include "solvers/engines/k_supplier/centring.h"
#include "solvers/engines/k_supplier/links.h"
#include "solvers/engines/k_supplier/paths.h"
#include "solvers/engines/shared/first_plan.h"
#include "solvers/engines/shared/turns.h"
#include "solvers/model/problem.h"
#include "solvers/simple_solver.h"

namespace relocus::k_supplier {
namespace {

// Centring gets one part in so many of the time.
constexpr int kCentringShare = 20;
constexpr auto kMostCentringTime = std::chrono::seconds(1);

// The words for a dynamic instance without a dead end that is proven to have no plan.
Violation WhyNoPlan(const Model& model, const Plan& standing, Stop& stop) {
  RadiusEvaluator evaluator(model, stop);
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    std::vector<int> nodes;
    for (int node = layer.first; node < layer.end; ++node) {
      if (model.reachable(node)) nodes.push_back(node);
    }
    const Nearest& nearest = evaluator.Look(t, nodes);
    if (nearest.Radius(layer.places, layer.outliers) < kInfinity) continue;
    const int client = layer.places.client(nearest.Farthest(layer.places, layer.outliers));
    return {
        absl::StrCat(DescribeClient(model.instance(), t, client),
                     layer.count == 0 ? " has nobody on duty to serve it"
                                      : " has no way to a site that legal moves reach",
                     layer.outliers > 0 ? ", and such clients are too many to be outliers" : ""),
        t, client};
  }
  const std::string too_few =
      absl::StrCat("k is ", FleetOf(model.instance().problem)->k,
                   ", and so few facilities cannot stand where enough clients have a way to them");
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    const Nearest& nearest = evaluator.Look(t, standing[t]);
    if (nearest.Radius(layer.places, layer.outliers) < kInfinity) continue;
    const int client = layer.places.client(nearest.Farthest(layer.places, layer.outliers));
    return {absl::StrCat(too_few, model.has_shifts() ? " with those on duty" : "", ", such as ",
                         DescribeClient(model.instance(), t, client)),
            t, client};
  }
  const int t = Links::FirstBreak(model, standing);
  return {"no plan reaches enough clients by legal moves: the simplest has none into " +
              DescribeStep(model.instance(), t),
          t};
}

// Passes plans and bounds on. The last plan is centred first, so the search must leave time for
// that, and the gap must not be closed before.
class Reporter {
 public:
  Reporter(const Model& model, const SolveContext& context)
      : model_(model),
        context_(context),
        incumbent_(context.incumbent),
        evaluator_(model, context.stop),
        search_stop_(context.stop,
                     model.balls() != nullptr
                         ? Clock::duration::zero()
                         : std::clamp<Clock::duration>(
                               (context.stop.deadline() - Clock::now()) / kCentringShare,
                               Clock::duration::zero(), kMostCentringTime)) {}

  Stop& search_stop() { return search_stop_; }

  // Throws Interrupted once the gap is proven.
  void Report(const std::optional<Found>& found, double bound) {
    std::optional<Solution> better;
    const double radius = std::min(found ? found->radius : kInfinity, incumbent_.objective());
    if (radius < incumbent_.objective()) better = evaluator_.ToSolution(found->plan, radius);
    if (radius < kInfinity && radius - bound <= incumbent_.target_gap() * radius * (1 + 1e-9)) {
      Finish(better ? *std::move(better) : incumbent_.result().plan->solution, radius);
    } else if (better) {
      incumbent_.OfferPlan(*std::move(better));
    }
    if (bound < kInfinity) incumbent_.OfferBound(bound);
    context_.stop.Check();
  }

  void Finish(Solution solution, double radius) {
    try {
      if (model_.balls() == nullptr) Centre(model_, radius, solution, context_.stop);
    } catch (const Interrupted&) {
      // The passes that it finished stand.
    }
    incumbent_.PreferPlan(std::move(solution));
  }

 private:
  const Model& model_;
  const SolveContext& context_;
  Incumbent& incumbent_;
  RadiusEvaluator evaluator_;
  Stop search_stop_;
};

// Returns if there is no plan. The moves of `start` may be illegal.
void TakeTurns(const Model& model, Plan start, const SolveContext& context, Reporter& reporter) {
  const Incumbent& incumbent = context.incumbent;
  Stop& stop = reporter.search_stop();
  Team team(std::min(context.threads, 2), stop);
  std::optional<CoverSearch> search;
  const auto start_search = [&](Plan plan) {
    if (std::optional<Links> links = Links::Of(model, plan))
      search.emplace(model, std::move(plan), *std::move(links), context.seed, stop);
  };
  start_search(std::move(start));
  BranchAndCut tree(model, incumbent.target_gap(), stop);
  int64_t last_tree_work = 0;
  for (int64_t work = kFirstTurnWork; tree.bound() < kInfinity; work = NextTurnWork(work)) {
    const double low = tree.bound();
    const double high = incumbent.objective();
    const double goal = incumbent.target_gap() > kOptimalGap ? incumbent.Cutoff() : high;
    // One round of a large program can take many turns' work. The search gets as much.
    const int64_t done = tree.Work();
    std::array<std::optional<Found>, 2> found;
    team.ForEach(2, [&](int lane, int /*member*/) {
      if (lane == 0 && search) found[0] = search->Run(low, high, std::max(work, last_tree_work));
      if (lane == 1) found[1] = tree.Run(goal, high, work);
    });
    last_tree_work = tree.Work() - done;
    if (!found[0] || (found[1] && found[1]->radius < found[0]->radius)) found[0] = found[1];
    reporter.Report(found[0], tree.bound());
    if (!search && found[0]) start_search(found[0]->plan);
  }
}

// Returns if there is no plan.
void Search(const Model& model, Plan start, const SolveContext& context, Reporter& reporter) {
  try {
    TakeTurns(model, std::move(start), context, reporter);
  } catch (const Interrupted&) {
    const std::shared_ptr<const CheckedPlan> best = context.incumbent.result().plan;
    if (best && !context.stop.Due()) reporter.Finish(best->solution, best->objective());
    context.stop.Request(reporter.search_stop().reason());
    throw;
  }
}

void SolveDynamic(const SolveContext& context) {
  const Model model(context.instance, context.distances, context.stop);
  if (model.dead_end()) return context.incumbent.ProveInfeasible(*model.dead_end());
  const Plan standing = StandingPlan(model, context.stop);
  const double radius = Links::Of(model, standing)
                            ? RadiusEvaluator(model, context.stop).CoverRadius(standing)
                            : kInfinity;
  const bool from_hint = context.incumbent.objective() < radius &&
                         model.facility_count() == FleetOf(context.instance.problem)->k;
  Plan start = from_hint ? ToPlan(model, context.incumbent.result().plan->solution) : standing;
  Reporter reporter(model, context);
  reporter.Report(Found{standing, radius}, 0);
  Search(model, std::move(start), context, reporter);
  context.incumbent.ProveInfeasible(WhyNoPlan(model, standing, context.stop));
}

void SolveLowerBounded(const SolveContext& context) {
  if (minimums::SettleTrivially(context)) return;
  Model model(context.instance, context.distances, context.stop);
  const Places& places = model.layer(0).places;
  minimums::OfferQuickPlan(context, places);
  const minimums::Balls balls = [&] {
    Team team(context.threads, context.stop);
    return minimums::Balls(places, *LowerBoundedOf(context.instance.problem),
                           context.incumbent.objective(), team);
  }();
  model.set_balls(&balls);
  Plan start(1);
  if (const auto& best = context.incumbent.result().plan)
    start[0].assign(best->solution.steps[0].facilities.begin(),
                    best->solution.steps[0].facilities.end());
  start[0].resize(model.facility_count(), kNone);
  Reporter reporter(model, context);
  Search(model, std::move(start), context, reporter);
  context.incumbent.ProveInfeasible(minimums::WhyNoPlan(context.instance, balls));
}

}  // namespace

std::shared_ptr<const Solver> AutoSolver(std::string problem) {
  const auto run = problem == "dynamic_k_supplier" ? SolveDynamic : SolveLowerBounded;
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          .name = "auto",
          .problem = std::move(problem),
          .description =
              "A covering search from above, and a covering program with branching from below",
          .honours = {"cyclic", "on_duty", "pairs"}},
      run);
}

}  // namespace relocus::k_supplier
