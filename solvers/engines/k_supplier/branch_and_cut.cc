#include "solvers/engines/k_supplier/branch_and_cut.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/engines/k_supplier/branching.h"
#include "solvers/engines/k_supplier/paths.h"

namespace relocus::k_supplier {
namespace {

constexpr int64_t kSmallTreeWork = 20'000'000;

}  // namespace

BranchAndCut::BranchAndCut(const Model& model, double gap, Stop& stop)
    : model_(model),
      resolution_(std::max(gap / 8, 0.003)),
      relaxation_(model, /*exact=*/false, stop),
      evaluator_(model, stop) {}

void BranchAndCut::Begin(double goal, double high) {
  const double top = std::min(goal, open_from_);
  double limit = goal;
  branching_ = high == kInfinity;
  if (!branching_ && top - bound_ > (goal < open_from_ ? 4 : 1) * resolution_ * top) {
    limit = (bound_ + top) / 2;
  } else if (!branching_ && goal >= open_from_) {
    branching_ = true;
    stride_ = std::max(stride_, resolution_ * std::max(bound_, goal / 10));
    if (bound_ + 1.5 * stride_ < goal) limit = bound_ + stride_;
  }
  relaxation_.Reset(std::max(limit, std::nextafter(bound_, kInfinity)), high,
                    model_.facility_count());
  others_.clear();
  began_at_ = Work();
  busy_ = true;
}

void BranchAndCut::Backtrack() {
  for (; !others_.empty(); others_.pop_back()) {
    relaxation_.Pop();
    if (others_.back()) return relaxation_.Push(*std::exchange(others_.back(), std::nullopt));
  }
  bound_ = std::max(bound_, relaxation_.cover().SameLimits().second);
  busy_ = false;
  if (!branching_) return;
  const int64_t spent = Work() - began_at_;
  stride_ *= spent < kSmallTreeWork ? 3 : spent < 2 * last_tree_work_ ? 1.5 : 1;
  last_tree_work_ = spent;
}

// The plan of the solution's nearest whole numbers, if it is below the limit.
std::optional<Found> BranchAndCut::Round() {
  std::vector<int64_t> counts(model_.node_count());
  for (int node = model_.start_count(); node < counts.size(); ++node)
    counts[node] = std::llround(relaxation_.value(node));
  std::optional<Plan> whole =
      model_.rigid() ? ExactPlan(model_, counts) : PlanOfCounts(model_, std::move(counts));
  if (!whole) return std::nullopt;
  Plan& plan = *whole;
  const double limit = relaxation_.cover().limit();
  if (evaluator_.CoverRadius(plan) >= limit) return std::nullopt;
  const minimums::Balls* const balls = model_.balls();
  if (balls != nullptr &&
      !FindShortages(balls->places(), ClaimsOf(*balls, BallsBelow(model_, plan[0], limit))).empty())
    return std::nullopt;
  const double radius = evaluator_.Radius(plan, limit);
  return Found{std::move(plan), radius};
}

// In a rigid model whose solution uses too few facilities: the restriction that all take part.
std::optional<Restriction> BranchAndCut::WholeFleet() const {
  for (int t = 0; t < model_.step_count() && model_.rigid(); ++t) {
    Restriction all{.count = model_.layer(t).count};
    double total = 0;
    for (int node = model_.layer(t).first; node < model_.layer(t).end; ++node) {
      if (model_.reachable(node)) all.nodes.push_back(node);
      total += relaxation_.value(node);
    }
    if (total < all.count - 0.5) return all;
  }
  return std::nullopt;
}

std::optional<Found> BranchAndCut::Run(double goal, double high, int64_t work) {
  if (busy_ && relaxation_.cover().limit() > (relaxation_.depth() > 0 ? high : goal)) busy_ = false;
  for (const int64_t end = Work() + work; Work() < end && bound_ < goal;) {
    if (!busy_) {
      Begin(goal, high);
      stuck_ = false;
    }
    if (stuck_) break;
    const Relaxation::Verdict verdict = relaxation_.Advance();
    work_ += 2000;
    if (verdict == Relaxation::Verdict::kBusy) continue;
    if (verdict == Relaxation::Verdict::kRefuted) {
      Backtrack();
      continue;
    }
    if (!branching_) {
      open_from_ = relaxation_.cover().SameLimits().first;
      busy_ = false;
      continue;
    }
    work_ += 100'000;
    std::optional<Restriction> branching = ChooseBranching(model_, relaxation_);
    if (branching) {
      others_.emplace_back(Restriction{branching->nodes, branching->count - 1, /*at_least=*/false});
      relaxation_.Push(*std::move(branching));
    } else if (std::optional<Found> found = Round()) {
      busy_ = false;
      return found;
    } else if (std::optional<Restriction> all = WholeFleet()) {
      // Every plan obeys this, so there is no other branch.
      others_.emplace_back();
      relaxation_.Push(*std::move(all));
    } else {
      // Whole, yet no plan: the program is only close, or ignores the moves.
      stuck_ = relaxation_.solved();
    }
  }
  return std::nullopt;
}

}  // namespace relocus::k_supplier
