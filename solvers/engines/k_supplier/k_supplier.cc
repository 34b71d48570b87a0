#include "solvers/engines/k_supplier/k_supplier.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "solvers/engines/k_supplier/branch_and_cut.h"
#include "solvers/engines/k_supplier/centring.h"
#include "solvers/engines/k_supplier/links.h"
#include "solvers/engines/k_supplier/obstacles.h"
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

// The local search and the tree, side by side.
class Turns {
 public:
  // The moves of `start` may be illegal.
  Turns(const Model& model, Plan start, double gap, uint64_t seed, int threads, Stop& stop)
      : model_(model), seed_(seed), team_(std::min(threads, 2), stop), tree_(model, gap, stop) {
    StartSearch(std::move(start));
  }

  // Infinite if there is no plan.
  double bound() const { return tree_.bound(); }
  const Relaxation& relaxation() const { return tree_.relaxation(); }

  // One turn towards the bound `goal`. Returns the best plan that it met below `high`.
  std::optional<Found> Take(double goal, double high) {
    const double low = tree_.bound();
    const int64_t done = tree_.Work();
    std::array<std::optional<Found>, 2> found;
    team_.ForEach(2, [&](int lane, int /*member*/) {
      // One round of a large program can take many turns' work. The search gets as much.
      if (lane == 0 && search_)
        found[0] = search_->Run(low, high, std::max(work_, last_tree_work_));
      if (lane == 1) found[1] = tree_.Run(goal, high, work_);
    });
    last_tree_work_ = tree_.Work() - done;
    work_ = NextTurnWork(work_);
    if (!found[0] || (found[1] && found[1]->radius < found[0]->radius)) found[0] = found[1];
    if (!search_ && found[0]) StartSearch(found[0]->plan);
    return found[0];
  }

 private:
  void StartSearch(Plan plan) {
    if (std::optional<Links> links = Links::Of(model_, plan))
      search_.emplace(model_, std::move(plan), *std::move(links), seed_, team_.stop());
  }

  const Model& model_;
  const uint64_t seed_;
  Team team_;
  std::optional<CoverSearch> search_;
  BranchAndCut tree_;
  int64_t work_ = kFirstTurnWork;
  int64_t last_tree_work_ = 0;
};

// Returns only if there is no plan.
Violation TakeTurns(const Model& model, const Plan& start, const SolveContext& context,
                    Reporter& reporter) {
  const Incumbent& incumbent = context.incumbent;
  if (auto why = incumbent.result().plan ? std::nullopt : FindPlainObstacle(model, context.stop))
    return *std::move(why);
  Turns turns(model, start, incumbent.target_gap(), context.seed, context.threads,
              reporter.search_stop());
  while (turns.bound() < kInfinity) {
    const double high = incumbent.objective();
    const double goal = incumbent.target_gap() > kOptimalGap ? incumbent.Cutoff() : high;
    const std::optional<Found> found = turns.Take(goal, high);
    reporter.Report(found, turns.bound());
  }
  return WhyNoPlan(model, turns.relaxation(), start);
}

void Search(const Model& model, const Plan& start, const SolveContext& context,
            Reporter& reporter) {
  try {
    context.incumbent.ProveInfeasible(TakeTurns(model, start, context, reporter));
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
  const Plan start =
      from_hint ? ToPlan(model, context.incumbent.result().plan->solution) : standing;
  Reporter reporter(model, context);
  reporter.Report(Found{standing, radius}, 0);
  Search(model, start, context, reporter);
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
  Search(model, start, context, reporter);
}

}  // namespace

std::variant<Posts, Violation> FindCover(const Instance& instance, const Distances& distances,
                                         const minimums::Balls* balls, uint64_t seed, int threads,
                                         Stop& stop) {
  Model model(instance, distances, stop);
  if (model.dead_end()) return *model.dead_end();
  model.set_balls(balls);
  const Plan start = StandingPlan(model, stop);
  if (balls == nullptr && Links::Of(model, start) &&
      RadiusEvaluator(model, stop).CoverRadius(start) < kInfinity)
    return PostsOf(model, start);
  if (std::optional<Violation> why = FindPlainObstacle(model, stop)) return *std::move(why);
  Turns turns(model, start, /*gap=*/0, seed, threads, stop);
  while (turns.bound() < kInfinity) {
    if (const std::optional<Found> found = turns.Take(kInfinity, kInfinity))
      return PostsOf(model, found->plan);
    stop.Check();
  }
  return WhyNoPlan(model, turns.relaxation(), start);
}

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
