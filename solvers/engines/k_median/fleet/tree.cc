#include "solvers/engines/k_median/fleet/tree.h"

#include <algorithm>
#include <utility>

#include "solvers/engines/k_median/fleet/core.h"
#include "solvers/engines/k_median/fleet/dive.h"
#include "solvers/engines/k_median/fleet/pdhg.h"

namespace relocus::k_median {
namespace {

// The iterations of a round at the root grow from the first number to the last.
constexpr int kFirstIterations = 40;
constexpr int kMoreIterations = 6;
constexpr int kMostIterations = 200;
constexpr int kMostRootRounds = 200;
// Shares of the remaining gap. Plans are made once a round closes less than the first, and
// branching begins once four rounds close less than the second.
constexpr double kSlow = 0.1;
constexpr double kStalled = 0.03;
constexpr int kRoundsPerPlanning = 3;
constexpr int kMostNodeRounds = 10;
constexpr int kNodeIterations = 60;
constexpr double kNodeStalled = 0.2;
// Each run of the heuristics that finds nothing puts the next one off by this many more nodes.
constexpr double kPatienceGrowth = 0.1;

// With so many fractional sites, dives take over once a rounding leaves this share of the gap. With
// the second number, they do after the first rounding.
constexpr int kFractionalToDive = 40;
constexpr double kPoorRounding = 0.6;
constexpr int kFractionalToDiveEarly = 2000;
// The first dive waits for a round that closes less than this share of the gap.
constexpr double kSettled = 0.005;

}  // namespace

Tree::Tree(const FleetProgram& model, Heuristics& heuristics,
           std::function<double(double best)> cutoff, std::function<void(double)> on_bound,
           Relaxation relaxation, Team& team, int64_t node_bytes)
    : model_(model),
      heuristics_(heuristics),
      cutoff_(std::move(cutoff)),
      on_bound_(std::move(on_bound)),
      team_(team),
      root_{std::move(relaxation), WidestLimits(model)},
      nodes_({.most_bytes = node_bytes, .dive_when_full = true}) {}

void Tree::Advance() {
  if (at_root_) {
    at_root_ = AdvanceRoot();
  } else if (diving_ && iterations_to_dive_ <= 0) {
    DiveFromRoot();
  } else {
    const auto [least, picked] = nodes_.Pop();
    SolveNode(picked, least);
  }
  if (!at_root_) Report(kInfinity);
}

double Tree::Cutoff() const {
  const double best = heuristics_.best_cost();
  if (!model_.Feasible(best)) return model_.forbidden() / 2;
  return std::min(model_.BoundNeededFor(cutoff_(model_.ObjectiveBound(best))), best);
}

bool Tree::AdvanceRoot() {
  double& bound = root_bound_;
  std::vector<double>& bounds = root_bounds_;
  const int round = bounds.size();
  if (round == 0) {
    if (!Tighten(root_, bound)) return false;
    StartCore(model_, root_.limits, pricing_, team_, root_.relaxation);
  }
  const int iterations = std::min(kFirstIterations + kMoreIterations * round, kMostIterations);
  if (!Round(root_, iterations, bound)) return false;
  bounds.push_back(bound);
  const double earlier = bounds[std::max(0, round - 4)];
  const bool stalled = round >= 8 && bound - earlier < kStalled * (Cutoff() - bound) &&
                       pricing_.bound > earlier - 0.1 * (Cutoff() - bound);
  const double pace = diving_ && dives_ == 0 ? kSettled : kSlow;
  const bool slow =
      round > 0 && pricing_.bound > 0 && bound - bounds[round - 1] < pace * (Cutoff() - bound);
  const bool last = round > kMostRootRounds;
  if (!stalled && !last && (round < next_root_plans_ || !slow)) return true;
  RaisePenalty(root_.relaxation);
  const double gap = Cutoff() - bound;
  const bool improved = diving_ ? DiveFromRoot() : heuristics_.Improve(root_.relaxation);
  if (Closes(bound)) return false;
  next_root_plans_ = round + (diving_ && improved ? 1 : kRoundsPerPlanning);
  const bool was_diving = std::exchange(diving_, WorthDiving(gap));
  if (!last && (improved || !stalled || (diving_ && !was_diving))) return true;
  Branch(root_, bound);
  return false;
}

bool Tree::WorthDiving(double earlier_gap) const {
  const int64_t fractional = CountFractional(root_.relaxation);
  if (!model_.Feasible(heuristics_.best_cost()) || fractional < kFractionalToDive) return false;
  return diving_ || fractional >= kFractionalToDiveEarly ||
         Cutoff() - root_bound_ > kPoorRounding * earlier_gap;
}

bool Tree::DiveFromRoot() {
  Relaxation relaxation = root_.relaxation;
  const int iterations =
      Dive(model_, root_.limits, heuristics_.best_plan(), dives_++, team_, relaxation);
  const bool improved = heuristics_.Improve(relaxation);
  vain_dives_ = improved ? 0 : vain_dives_ + 1;
  iterations_to_dive_ = int64_t{iterations} * vain_dives_ * vain_dives_ / 2;
  return improved;
}

void Tree::Report(double bound) {
  bound = std::min(bound, nodes_.bound());
  if (model_.Feasible(bound)) on_bound_(proven_ = std::max(proven_, model_.ObjectiveBound(bound)));
  model_.stop().Check();
}

bool Tree::Closes(double bound) {
  if (bound < Cutoff()) return false;
  nodes_.Close(bound);
  return true;
}

bool Tree::Tighten(State& state, double& bound) {
  pricing_ = PriceAll(model_, state.limits, state.relaxation, team_);
  bound = std::max(bound, pricing_.bound);
  if (Closes(bound)) return false;
  Report(bound);
  nodes_.Close(FixByReducedCost(pricing_, Cutoff(), state.limits));
  return true;
}

bool Tree::Round(State& state, int iterations, double& bound) {
  RunPdhg(model_, state.limits, iterations, team_, state.relaxation);
  if (!Tighten(state, bound)) return false;
  RefreshCore(model_, state.limits, pricing_, team_, state.relaxation);
  return true;
}

void Tree::SolveNode(const Node& picked, double bound) {
  if (Closes(bound)) return;
  State state = *picked.parent;
  const auto [t, site, count] = picked.branching;
  (picked.more ? state.limits.low : state.limits.high)[t][site] = picked.more ? count + 1 : count;
  double last = -kInfinity;
  for (int round = 0; round < kMostNodeRounds; ++round) {
    iterations_to_dive_ -= kNodeIterations;
    if (!Round(state, kNodeIterations, bound)) return;
    if (pricing_.bound - last < kNodeStalled * (Cutoff() - pricing_.bound)) break;
    last = pricing_.bound;
    RaisePenalty(state.relaxation);
  }
  if (++solved_ >= next_plans_) {
    patience_ = heuristics_.Improve(state.relaxation) ? 1 : patience_ + kPatienceGrowth;
    next_plans_ = solved_ + patience_;
  }
  Branch(std::move(state), bound);
}

void Tree::Branch(State state, double bound) {
  if (Closes(bound)) return;
  const std::optional<Branching> branching =
      ChooseBranching(model_, state.limits, state.relaxation, pricing_);
  if (!branching) {
    if (std::optional<Plan> plan = ForcedPlan(model_, state.limits))
      nodes_.Close(heuristics_.OfferSites(*std::move(plan)));
    return;
  }
  int64_t bytes = BytesOf(state.relaxation);
  for (const std::vector<int>& low : state.limits.low) bytes += low.size() * 2 * sizeof(int);
  const auto parent = std::make_shared<const State>(std::move(state));
  for (const bool more : {false, true}) nodes_.Push(bound, {parent, *branching, more}, bytes);
}

}  // namespace relocus::k_median
