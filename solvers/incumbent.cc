#include "solvers/incumbent.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "solvers/check/evaluate.h"

namespace relocus {
namespace {

// Better plans are reported at once, and better bounds at most this often.
constexpr auto kBoundInterval = std::chrono::milliseconds(50);
// The evaluator's own sums are this inexact at worst.
constexpr double kSummationError = 1e-9;
// A smaller bound may owe something to products that underflowed, so it counts as 0.
constexpr double kLeastBound = 1e-290;

}  // namespace

double Result::gap() const {
  const double objective = plan->objective();
  return objective > 0 ? (objective - lower_bound) / objective : 0;
}

Outcome Result::outcome() const {
  if (plan) return gap() <= kOptimalGap ? Outcome::kOptimal : Outcome::kFeasible;
  return infeasibility ? Outcome::kInfeasible : Outcome::kUnknown;
}

std::optional<Guarantee> Result::guarantee() const {
  const double factor = plan->objective() > 0 ? plan->objective() / lower_bound : 1;
  if (factor == kInfinity) return std::nullopt;
  return Guarantee{factor, "the lower bound"};
}

Incumbent::Incumbent(const Instance& instance, const Distances& distances, Stop& stop,
                     TargetGap gap, ProgressCallback on_progress)
    : instance_(instance),
      distances_(distances),
      stop_(stop),
      target_(gap),
      on_progress_(std::move(on_progress)) {}

double Incumbent::target_gap() const {
  const double from_absolute = objective() > 0 ? target_.absolute / objective() : 0;
  return std::clamp(std::max(target_.relative, from_absolute), kOptimalGap, 1.0);
}

double Incumbent::Allowance(double bound) const {
  return 0.999 * std::max(std::max(target_.relative, kOptimalGap) * bound, target_.absolute);
}

void Incumbent::OfferHint(Solution solution) {
  Evaluation evaluation = Evaluate(instance_, distances_, solution);
  if (evaluation.feasible()) return Keep(std::move(solution), std::move(evaluation));
  result_.warnings.push_back("the hint is not feasible, and was not used: " +
                             evaluation.violations[0].message);
}

void Incumbent::Offer(Solution solution, bool wins_ties) {
  Evaluation evaluation = Evaluate(instance_, distances_, solution);
  if (!evaluation.feasible()) {
    throw std::logic_error("the solver offered an infeasible plan: " +
                           evaluation.violations[0].message);
  }
  const double cost = evaluation.costs.total();
  if (cost < objective() || (wins_ties && cost == objective()))
    Keep(std::move(solution), std::move(evaluation));
}

void Incumbent::OfferBound(double bound) {
  if (!(bound > result_.lower_bound) || bound < kLeastBound) return;
  result_.lower_bound = bound;
  Update(Clock::now() >= last_report_ + kBoundInterval);
}

void Incumbent::ProveInfeasible(Violation why) {
  result_.infeasibility = std::move(why);
  result_.lower_bound = 0;
  Update(/*report=*/false);
}

void Incumbent::Keep(Solution solution, Evaluation evaluation) {
  result_.best_plan_time = Clock::now();
  if (!result_.plan) result_.first_plan_time = result_.best_plan_time;
  result_.plan =
      std::make_shared<CheckedPlan>(CheckedPlan{std::move(solution), std::move(evaluation)});
  Update(/*report=*/true);
}

void Incumbent::Update(bool report) {
  if (result_.plan) {
    const double objective = result_.plan->objective();
    if (result_.infeasibility || result_.lower_bound > objective * (1 + kSummationError)) {
      throw std::logic_error("a feasible plan contradicts the solver's proof");
    }
    result_.lower_bound = std::min(result_.lower_bound, objective);
    if (result_.gap() <= target_gap())
      (search_stop_ != nullptr ? *search_stop_ : stop_).Request(StopReason::kGapReached);
  }
  if (report && on_progress_) {
    last_report_ = Clock::now();
    on_progress_(result_);
  }
}

}  // namespace relocus
