#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/model/instance.h"
#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus {

// A plan with a gap no larger than this is called optimal.
inline constexpr double kOptimalGap = 1e-6;

// A feasible plan, with the evaluator's figures.
struct CheckedPlan {
  Solution solution;
  Evaluation evaluation;

  double objective() const { return evaluation.costs.total(); }
};

enum class Outcome { kOptimal, kFeasible, kInfeasible, kUnknown };

// A plan costs at most `factor` times the optimum.
struct Guarantee {
  double factor = 1;
  std::string basis;
};

// The answer to a request, final or so far. Cheap to copy.
struct Result {
  std::shared_ptr<const CheckedPlan> plan;  // Null until there is one.
  double lower_bound = 0;
  std::optional<Violation> infeasibility;
  StopReason stop_reason = StopReason::kNotYet;
  Clock::time_point first_plan_time;
  Clock::time_point best_plan_time;
  std::vector<std::string> warnings;

  double gap() const;  // Needs a plan.
  Outcome outcome() const;
  std::optional<Guarantee> guarantee() const;  // The best that holds. Needs a plan.
};

using ProgressCallback = std::function<void(const Result&)>;

// A search stops once either is proven.
struct TargetGap {
  double relative = 0;
  double absolute = 0;
};

// Keeps the best plan and the best bound that a solver offers, reports progress, and requests the
// stop once the gap is proven. For one thread at a time.
//
// An infeasible plan, or a proof that a plan contradicts, is a defect of the solver. It throws
// std::logic_error, which fails the request: a wrong answer is never sent.
class Incumbent {
 public:
  Incumbent(const Instance& instance, const Distances& distances, Stop& stop, TargetGap gap,
            ProgressCallback on_progress);

  const Result& result() const { return result_; }

  const TargetGap& target() const { return target_; }
  // The relative gap at which the search stops, given the best plan: from kOptimalGap to 1.
  double target_gap() const;

  // Of the best plan. Infinite without one.
  double objective() const { return result_.plan ? result_.plan->objective() : kInfinity; }

  // Plans that cost at least this are not needed for the target gap. Infinite without a plan.
  double Cutoff() const { return objective() * (1 - 0.999 * target_gap()); }

  // How far above a proven bound a plan may be for the target gap.
  double Allowance(double bound) const;

  // Until it is called with null, the proven gap stops `search` and not the job. That leaves a
  // solver the time to choose among equal plans.
  void DivertStop(Stop* search) { search_stop_ = search; }

  // Takes the caller's plan if it is feasible, and otherwise warns.
  void OfferHint(Solution solution);
  void OfferPlan(Solution solution) { Offer(std::move(solution), /*wins_ties=*/false); }
  // The same for a plan that should also replace one of equal cost.
  void PreferPlan(Solution solution) { Offer(std::move(solution), /*wins_ties=*/true); }
  // `bound` is proven over all plans of the instance.
  void OfferBound(double bound);
  void ProveInfeasible(Violation why);
  void Warn(std::string warning) { result_.warnings.push_back(std::move(warning)); }

 private:
  void Offer(Solution solution, bool wins_ties);
  void Keep(Solution solution, Evaluation evaluation);
  void Update(bool report);

  const Instance& instance_;
  const Distances& distances_;
  Stop& stop_;
  Stop* search_stop_ = nullptr;
  const TargetGap target_;
  const ProgressCallback on_progress_;
  Result result_;
  Clock::time_point last_report_;
};

}  // namespace relocus
