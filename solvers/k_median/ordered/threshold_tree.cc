#include "solvers/k_median/ordered/threshold_tree.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/k_median/search.h"

namespace relocus::k_median {
namespace {

// A case that will be split is solved only to this share of what its plan misses of the cutoff.
constexpr double kRoughness = 0.5;

}  // namespace

ThresholdTree::ThresholdTree(const ClientIndex& index, std::vector<Ranks> ranks,
                             Incumbent& incumbent)
    : index_(index), ranks_(std::move(ranks)), incumbent_(incumbent), cases_{{0, {}}} {}

std::vector<Box> ThresholdTree::BoxesOf(const Case& picked) const {
  std::vector<Box> boxes(ranks_.size());
  for (const Node* node = picked.node.get(); node != nullptr; node = node->parent.get()) {
    if (boxes[node->step].empty()) boxes[node->step] = node->box;
  }
  for (size_t t = 0; t < boxes.size(); ++t) boxes[t].resize(ranks_[t].tiers.size());
  return boxes;
}

// The interval inside which the relaxed plan has most distance that it does not pay for.
ThresholdTree::Split ThresholdTree::ChooseSplit(const std::vector<Box>& boxes,
                                                const Solution& relaxed) const {
  const std::vector<Step>& steps = index_.instance().steps;
  Split best;
  for (int t = 0; t < boxes.size(); ++t) {
    const Profile profile(index_.distances(), steps[t], relaxed.steps[t]);
    for (int r = 0; r < boxes[t].size(); ++r) {
      const auto [low, high] = boxes[t][r];
      const auto [count, weight] = ranks_[t].tiers[r];
      const double aim =
          high == kInfinity ? std::max(1.25 * low, profile.Threshold(count)) : (low + high) / 2;
      Split split{t, r, kInfinity};
      for (const Profile::Trip& trip : profile.trips()) {
        if (trip.distance <= low || trip.distance > high || trip.demand == 0) continue;
        split.missed += weight * trip.demand * (trip.distance - low);
        if (std::abs(trip.distance - aim) < std::abs(split.at - aim)) split.at = trip.distance;
      }
      if (split.missed > best.missed) best = split;
    }
  }
  return best;
}

std::optional<Plan> ThresholdTree::Advance(uint64_t seed, Team& team) {
  if (cases_.empty() || cases_.begin()->first >= std::min(closed_, incumbent_.Cutoff()))
    return std::nullopt;
  auto [bound, picked] = std::pair<double, Case>(*cases_.begin());
  const std::vector<Box> boxes = BoxesOf(picked);
  Costing costing;
  for (size_t t = 0; t < boxes.size(); ++t) AddStep(ranks_[t], boxes[t], costing);
  const Model model(index_, std::move(costing), team);
  const auto cutoff = [&](double best) {
    return std::min(incumbent_.Cutoff(),
                    best - kRoughness * std::max(incumbent_.Cutoff() - best, 0.0));
  };
  const std::shared_ptr<const CheckedPlan> known = incumbent_.result().plan;
  Finding finding = Minimise(model, {.cutoff = cutoff, .most_cases = picked.effort},
                             &known->solution, seed, team);
  const Solution relaxed = ToSolution(model, finding.best);
  incumbent_.OfferPlan(relaxed);
  cases_.erase(cases_.begin());
  bound = std::max(bound, finding.bound);

  const double cost = model.ObjectiveBound(finding.best.cost);
  const Split split = ChooseSplit(boxes, relaxed);
  if (bound >= incumbent_.Cutoff() || (split.missed == 0 && finding.complete)) {
    closed_ = std::min(closed_, bound);
  } else if (!finding.complete && split.missed <= cost - bound) {
    cases_.emplace(bound, Case{picked.node, 4 * picked.effort + 20});
  } else {
    const bool whole = WholeDistances(index_.distances(), index_.instance().steps[split.step]);
    for (Box& box : SplitBox(boxes[split.step], split.tier, split.at, whole)) {
      cases_.emplace(bound,
                     Case{std::make_shared<Node>(Node{picked.node, split.step, std::move(box)}),
                          picked.effort});
    }
  }
  return std::move(finding.best.plan);
}

}  // namespace relocus::k_median
