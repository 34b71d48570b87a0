#include "solvers/engines/k_median/ordered/step_bound.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/engines/k_median/root_bound.h"
#include "solvers/engines/k_median/slices.h"
#include "solvers/space/pairing.h"

namespace relocus::k_median {
namespace {

constexpr int kRefinementsPerRound = 3;
constexpr int kMostBoxesPerTier = 150;
// An interval with no upper end is split this far above its lower one.
constexpr double kGrowth = 1.25;
// A bound is taken once a round gains less than this share of what is still to prove.
constexpr double kTolerance = 0.02;

}  // namespace

StepBound::StepBound(const Model& whole, int step, Ranks ranks, std::vector<double> site_costs,
                     Team& team)
    : ranks_(std::move(ranks)),
      site_costs_(std::move(site_costs)),
      instance_(StepsAlone(whole, {step, step + 1})),
      index_(instance_, whole.distances(), team),
      whole_(WholeDistances(whole.distances(), instance_.steps[0])) {
  nodes_.Push(0, {Box(ranks_.tiers.size())});
  least_site_cost_ = TakeOutLeast(site_costs_, FleetOf(instance_.problem)->on_duty(0));
}

std::optional<std::pair<int, double>> StepBound::ChooseBranching(const Profile& profile,
                                                                 double gap) const {
  std::optional<std::pair<int, double>> branching;
  double widest = 0;
  for (int r = 0; r < ranks_.tiers.size(); ++r) {
    const auto [low, high] = weakest()[r];
    const auto [count, weight] = ranks_.tiers[r];
    const double known = profile.Threshold(count);
    double at = high == kInfinity ? kGrowth * low : (low + high) / 2;
    if (low == 0 && high > known) at = known;
    if (low == 0 && high <= known) at = high / kGrowth;
    const double width = high == kInfinity ? at : high - low;
    if (at <= low || width <= gap * at / 4 || weight * count * width <= widest) continue;
    widest = weight * count * width;
    branching = {r, at};
  }
  return branching;
}

bool StepBound::Refine(const StepSolution& plan, double gap, Team& team) {
  const Profile profile(index_.distances(), instance_.steps[0], plan);

  const double service = ranks_.Cost(profile);
  double ceiling = service * (1 - gap / 4);
  for (const int f : OnDuty(*FleetOf(instance_.problem), plan))
    ceiling += Pick(site_costs_, plan.facilities[f]);
  const double bound = nodes_.bound();
  if (bound >= ceiling ||
      nodes_.size() > kMostBoxesPerTier * std::max<size_t>(ranks_.tiers.size(), 1))
    return false;

  std::vector<Box> boxes = {weakest()};
  if (const auto branching = ChooseBranching(profile, gap)) {
    boxes = SplitBox(weakest(), branching->first, branching->second, whole_);
  } else if (nodes_.best().relaxation) {
    return false;
  }
  const Node parent = nodes_.Pop().node;
  for (Box& box : boxes) {
    Costing costing{.end_costs = {site_costs_}};
    AddStep(ranks_, box, costing);
    const Model model(index_, std::move(costing), team);
    std::optional<Relaxation> relaxation = parent.relaxation;
    if (!relaxation) {
      const CostedPlan known = CostPlan(model, ToPlan(model, {{plan}}), team);
      relaxation = StartRelaxation(model, known, known);
    }
    relaxation->least_scale = LeastScale(model, model.scale() * service);
    const double tolerance =
        kTolerance * std::max(gap * service, std::min(ceiling - bound, 0.1 * service));
    const double raised = RaiseBound(model, ceiling, tolerance, *relaxation, team);
    nodes_.Push(std::max(bound, raised), {std::move(box), std::move(relaxation)});
  }
  return true;
}

StepBounds::StepBounds(const Model& model, const std::vector<Ranks>& ranks,
                       std::vector<std::vector<double>> site_costs, Team& team) {
  site_costs.resize(model.layer_count());
  for (int t = 0; t < site_costs.size(); ++t) {
    model.stop().Check();
    if (const int step = model.layers()[t].step; step >= 0) {
      steps_.push_back(
          std::make_unique<StepBound>(model, step, ranks[step], std::move(site_costs[t]), team));
    } else {
      for (const double site_cost : site_costs[t]) origin_costs_ += SafeSum(site_cost, 0);
    }
  }
}

double StepBounds::bound() const {
  SafeSum sum = origin_costs_;
  for (const auto& step : steps_) sum += step->bound();
  return sum.Lower();
}

bool StepBounds::Refine(const Solution& best, double gap, Team& team) {
  std::vector<int> counts(steps_.size());
  const auto refine = [&](int t, Team& own) {
    while (counts[t] < kRefinementsPerRound && steps_[t]->Refine(best.steps[t], gap, own))
      ++counts[t];
  };
  if (steps_.size() == 1) {
    refine(0, team);
  } else {
    team.ForEachLong(steps_.size(), [&](int t, int /*member*/) {
      Team alone(1, team.stop());
      refine(t, alone);
    });
  }
  return std::ranges::max(counts) > 0;
}

}  // namespace relocus::k_median
