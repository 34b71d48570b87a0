#include "solvers/engines/k_median/ordered/threshold_tree.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace relocus::k_median {
namespace {

// A smaller instance gives each thread nodes of its own. Their number is the same for any number of
// threads, so that the answer is too.
constexpr size_t kBlocksForWholeTeam = 256;
constexpr size_t kNodesPerBatch = 4;
constexpr int64_t kMostStartBytes = int64_t{128} << 20;
constexpr int64_t kNodeBytes = 256;  // Without its start.
constexpr QueueRules kQueueRules = {.most_bytes = int64_t{1} << 30};

}  // namespace

ThresholdTree::ThresholdTree(const ClientIndex& index, std::vector<Ranks> ranks,
                             Incumbent& incumbent)
    : index_(index), ranks_(std::move(ranks)), incumbent_(incumbent), nodes_(kQueueRules) {
  nodes_.Push(0, {});
}

std::vector<Box> ThresholdTree::BoxesOf(const Node& picked) const {
  std::vector<Box> boxes(ranks_.size());
  for (const Branch* branch = picked.branch.get(); branch != nullptr;
       branch = branch->parent.get()) {
    if (boxes[branch->step].empty()) boxes[branch->step] = branch->box;
  }
  for (size_t t = 0; t < boxes.size(); ++t) boxes[t].resize(ranks_[t].tiers.size());
  return boxes;
}

// The interval inside which the relaxed plan has most distance that it does not pay for.
ThresholdTree::Branching ThresholdTree::ChooseBranching(const std::vector<Box>& boxes,
                                                        const Solution& relaxed) const {
  const std::vector<Step>& steps = index_.instance().steps;
  Branching best;
  for (int t = 0; t < boxes.size(); ++t) {
    const Profile profile(index_.distances(), steps[t], relaxed.steps[t]);
    for (int r = 0; r < boxes[t].size(); ++r) {
      const auto [low, high] = boxes[t][r];
      const auto [count, weight] = ranks_[t].tiers[r];
      const double aim =
          high == kInfinity ? std::max(1.25 * low, profile.Threshold(count)) : (low + high) / 2;
      Branching branching{t, r, kInfinity};
      for (const Profile::Trip& trip : profile.trips()) {
        if (trip.distance <= low || trip.distance > high || trip.demand == 0) continue;
        branching.missed += weight * trip.demand * (trip.distance - low);
        if (std::abs(trip.distance - aim) < std::abs(branching.at - aim))
          branching.at = trip.distance;
      }
      if (branching.missed > best.missed) best = branching;
    }
  }
  return best;
}

void ThresholdTree::Search(Visit& visit, uint64_t seed, Team& team) const {
  const std::vector<Box> boxes = BoxesOf(visit.picked);
  Costing costing;
  for (size_t t = 0; t < boxes.size(); ++t) AddStep(ranks_[t], boxes[t], costing);
  const Model model(index_, std::move(costing), team);
  // A node that will be split is solved only as closely as its plan is to the cutoff.
  const auto cutoff = [&](double best) {
    const double needed = incumbent_.Cutoff();
    if (best >= needed) return needed;
    return visit.picked.rough ? best - (needed - best) : best * (1 - incumbent_.target_gap() / 4);
  };
  const Goal goal{.cutoff = cutoff, .most_nodes = visit.picked.effort};
  const Solution& known = incumbent_.result().plan->solution;
  const Start* start = visit.picked.start.get();
  visit.result = start == nullptr
                     ? Minimise(model, goal, &known, seed, team)
                     : Resume(model, goal, std::array{ToPlan(model, known), start->plan},
                              start->relaxation, seed, team);
  visit.relaxed = ToSolution(model, visit.result.best);
  visit.cost = model.ObjectiveBound(visit.result.best.cost);
  visit.bound = std::max(visit.bound, visit.result.bound);
}

void ThresholdTree::Conclude(Visit& visit) {
  auto& [bound, picked, result, relaxed, cost] = visit;
  const std::vector<Box> boxes = BoxesOf(picked);
  const Branching branching = ChooseBranching(boxes, relaxed);
  const bool settled = branching.missed == 0 && result.complete;
  if (bound >= incumbent_.Cutoff() || (settled && !picked.rough)) {
    nodes_.Close(bound);
    return;
  }
  if (settled || (!result.complete && branching.missed <= cost - bound)) {
    nodes_.Push(bound, {picked.branch, 4 * picked.effort + 20, nullptr, !settled}, kNodeBytes);
    return;
  }
  picked.start = nullptr;
  if (nodes_.size() * BytesOf(result.root) < kMostStartBytes)
    picked.start = std::make_shared<Start>(Start{result.best.plan, std::move(result.root)});
  const bool whole = WholeDistances(index_.distances(), index_.instance().steps[branching.step]);
  for (Box& box : SplitBox(boxes[branching.step], branching.tier, branching.at, whole)) {
    nodes_.Push(bound,
                {std::make_shared<Branch>(Branch{picked.branch, branching.step, std::move(box)}),
                 picked.effort, picked.start},
                kNodeBytes);
  }
}

std::vector<Plan> ThresholdTree::Advance(uint64_t seed, Team& team) {
  const size_t most = index_.blocks().size() < kBlocksForWholeTeam ? kNodesPerBatch : 1;
  std::vector<Visit> visits;
  while (visits.size() < most &&
         nodes_.least_open() < std::min(nodes_.least_closed(), incumbent_.Cutoff())) {
    auto [least, next] = nodes_.Pop();
    visits.push_back({least, std::move(next)});
  }
  if (visits.size() == 1) {
    Search(visits[0], seed, team);
  } else {
    team.ForEachLong(visits.size(), [&](int i, int /*member*/) {
      Team alone(1, team.stop());
      Search(visits[i], seed + i, alone);
    });
  }
  std::vector<Plan> plans;
  for (const Visit& visit : visits) incumbent_.OfferPlan(visit.relaxed);
  for (Visit& visit : visits) {
    Conclude(visit);
    plans.push_back(std::move(visit.result.best.plan));
  }
  return plans;
}

}  // namespace relocus::k_median
