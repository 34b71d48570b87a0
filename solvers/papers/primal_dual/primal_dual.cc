// Algorithm 2 of the thesis. It guesses the largest balls one by one, and only while the dual
// bounds leave room for a plan that would break the factor.
#include "solvers/papers/primal_dual/primal_dual.h"

#include <algorithm>

#include "solvers/check/ways.h"
#include "solvers/engines/shared/first_plan.h"
#include "solvers/engines/shared/hall_condition.h"
#include "solvers/model/problem.h"
#include "solvers/papers/primal_dual/combination.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::primal_dual {
namespace {

constexpr size_t kMostGuesses = 1000;

double FactorOf(const Instance& instance) {
  return MaxOutliers(instance.problem, 0) > 0 ? 12.365 : 3.83;
}

class Guesser {
 public:
  Guesser(const SolveContext& context, const Balls& balls)
      : context_(context), problem_(*LowerBoundedOf(context.instance.problem)), balls_(balls) {}

  // Returns a bound on the plans that have the guessed balls, and no others above `cap`.
  double Attempt(double cap) {
    const Residue residue(balls_, problem_, guessed_, cap);
    if (residue.Covers({})) {
      Offer(residue, Selection());
      return Spent();
    }
    if (residue.k() == 0) return kInfinity;
    const auto [more, fewer, bound] = SearchMultiplier(residue, context_.stop);
    if (fewer) Offer(residue, fewer->selection);
    if (more && fewer && residue.outliers() == 0) {
      Offer(residue, CombineImproved(residue, more->selection, fewer->selection, context_.stop));
    } else if (more && fewer) {
      Offer(residue, CombineA(residue, more->selection, fewer->selection, context_.stop));
      Offer(residue, CombineB(residue, *more, fewer->selection, context_.stop));
    }
    return Spent() + bound;
  }

  // The same, but it guesses on until the bound proves the factor.
  double Explore(double cap) {
    if (Spent() >= Goal()) return Spent();
    if (guessed_.size() == kMostGuesses) throw OutOfRoom();
    // Plans with a ball above the room are dear enough.
    const double room = Goal() - Spent();
    double bound = room < cap ? Goal() : kInfinity;
    cap = std::min(cap, room);
    const double below = Attempt(cap);
    if (below >= Goal() || Residue(balls_, problem_, guessed_, cap).Covers({}))
      return std::min(bound, below);
    for (int site = 0; site < balls_.site_count(); ++site) {
      if (std::ranges::count(guessed_, site, &Ball::site) > 0) continue;
      for (Ball ball = balls_.Within(site, cap); ball.size >= balls_.least(site);
           ball = balls_.Below(site, balls_.radius(ball))) {
        guessed_.push_back(ball);
        bound = std::min(bound, std::max(below, Explore(balls_.radius(ball))));
        guessed_.pop_back();
        if (below >= Goal()) return std::min(bound, below);
      }
    }
    return bound;
  }

  double Goal() const { return context_.incumbent.objective() / FactorOf(context_.instance); }

 private:
  double Spent() const {
    double spent = 0;
    for (const Ball& ball : guessed_) spent += balls_.radius(ball);
    return spent;
  }

  void Offer(const Residue& residue, const Combined& combined) {
    if (combined.selection) Offer(residue, *combined.selection);
  }

  // Lemma 4.4.1.
  void Offer(const Residue& residue, Selection selection) {
    for (const Ball& ball : guessed_) residue.Absorb({ball, ball}, selection);
    std::vector<Ball> open(selection.size());
    std::ranges::transform(selection, open.begin(), &Pair::ball);
    context_.incumbent.OfferPlan({{Assign(balls_.places(), ClaimsOf(balls_, open)).value()}});
  }

  const SolveContext& context_;
  const LowerBounded& problem_;
  const Balls& balls_;
  std::vector<Ball> guessed_;
};

void Search(const SolveContext& context) {
  if (minimums::SettleTrivially(context)) return;
  const Places places(context.instance.steps[0], context.distances);
  const Balls balls = minimums::AllBalls(context, places);
  Guesser guesser(context, balls);
  // No ball of an optimal plan is larger than the one that holds everybody.
  const double cap = balls.SureRadius();
  const double bound = guesser.Attempt(cap);
  context.incumbent.OfferBound(bound);
  if (bound < guesser.Goal()) context.incumbent.OfferBound(guesser.Explore(cap));
}

void Solve(const SolveContext& context) {
  HoldTo(OnAMetric(FactorOf(context.instance), context.instance), "primal-dual", context, Search);
}

}  // namespace

std::shared_ptr<const Solver> PrimalDualSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{"primal-dual", "lower_bounded_sum_of_radii",
                 "Ahmadian and Swamy: factor 3.83 on a metric, or 12.365 with outliers"},
      Solve, [](const Instance& instance) { return RequireWays(instance, "primal-dual"); });
}

}  // namespace relocus::papers::primal_dual
