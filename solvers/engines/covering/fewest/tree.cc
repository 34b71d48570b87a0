#include "solvers/engines/covering/fewest/tree.h"

#include <algorithm>
#include <utility>

#include "solvers/base/select.h"
#include "solvers/math/safe_sum.h"
#include "solvers/model/instance.h"

namespace relocus::covering::fewest {
namespace {

// The iterations of a round at the root grow from the first number to the last.
constexpr int kFirstIterations = 30;
constexpr int kMoreIterations = 6;
constexpr int kMostIterations = 200;
constexpr int kMostRootRounds = 200;
// Branching begins once four rounds close less than this share of the remaining gap.
constexpr double kStalled = 0.01;
constexpr int kMostNodeRounds = 10;
constexpr int kNodeIterations = 30;
constexpr double kNodeStalled = 0.2;
constexpr double kCoreTimes = 1.5;
constexpr int kNarrowingPasses = 8;

constexpr QueueRules kQueueRules = {
    .most_bytes = int64_t{256} << 20, .dive_when_full = true, .newest_first = true};

double Paid(const Cover& cover) { return SafeSum(cover.paid, cover.opened.size()).Lower(); }

}  // namespace

Tree::Tree(Cover cover, double cost, Stop& stop)
    : stop_(stop), root_{std::move(cover)}, root_bounds_{Paid(root_.cover)}, nodes_(kQueueRules) {
  if (root_.cover.done()) return;
  root_.relaxation = StartRelaxation(
      root_.cover, std::max(cost - root_.cover.paid, std::ranges::min(root_.cover.costs)));
  root_.pricing = Price(root_.cover, root_.relaxation);
}

double Tree::bound() const {
  return std::min(at_root_ ? root_bounds_.back() : kInfinity, nodes_.bound());
}

std::optional<std::vector<int>> Tree::Run(double cutoff, int64_t work) {
  cutoff_ = cutoff;
  nodes_.Prune(cutoff);
  for (work_ = 0; work_ < work && !complete() && !found_;) {
    stop_.Check();
    if (at_root_) {
      at_root_ = AdvanceRoot();
    } else {
      const auto [bound, node] = nodes_.Pop();
      SolveNode(node, bound);
    }
  }
  return std::exchange(found_, std::nullopt);
}

bool Tree::Closes(double bound) {
  if (bound < cutoff_) return false;
  nodes_.Close(bound);
  return true;
}

// Each site that alone lifts the bound to the cutoff, by opening or by closing, does the other.
std::vector<Choice> Tree::Fix(const State& state) {
  const auto& [bound, reduced_costs] = state.pricing;
  std::vector<Choice> choices(reduced_costs.size(), Choice::kFree);
  for (size_t site = 0; site < choices.size(); ++site) {
    const double otherwise =
        (SafeSum(bound, 0) + SafeSum(std::abs(reduced_costs[site]), 0)).Lower();
    if (Closes(otherwise))
      choices[site] = reduced_costs[site] > 0 ? Choice::kClosed : Choice::kOpen;
  }
  return choices;
}

bool Tree::Decide(const State& from, const std::vector<Choice>& choices, State& state) {
  work_ += kNarrowingPasses *
           (from.cover.reach.run_count() + from.cover.demands.size() + choices.size());
  std::optional<Narrowed> left = Narrow(from.cover, choices);
  if (!left) return false;
  const double paid = Paid(left->cover);
  if (Closes(paid)) return false;
  if (left->cover.done()) {
    nodes_.Close(paid);
    found_ = std::move(left->cover.opened);
    return false;
  }
  // Rounding may leave a trace to be reached, and nothing to reach it with.
  if (left->sites.empty()) return false;
  const Relaxation& old = from.relaxation;
  state = {std::move(left->cover),
           {Select(old.open, left->sites), Select(old.multipliers, left->groups), old.price,
            old.primal_weight}};
  state.pricing = Price(state.cover, state.relaxation);
  return true;
}

bool Tree::Round(State& state, int iterations, double& bound) {
  const std::vector<int> core =
      CoreSites(state.cover.reach, state.relaxation, state.pricing, kCoreTimes,
                /*choices=*/at_root_ ? 1 : 0, stop_);
  work_ += RunPdhg(state.cover, core, iterations, state.relaxation, stop_);
  work_ += state.cover.reach.run_count();
  state.pricing = Price(state.cover, state.relaxation);
  bound = std::max(bound, state.pricing.bound);
  return !Closes(bound);
}

bool Tree::AdvanceRoot() {
  const int round = root_bounds_.size();
  double bound = root_bounds_.back();
  if (root_.cover.done())
    return Decide(root_, std::vector(root_.cover.costs.size(), Choice::kFree), root_);
  if (!Round(root_, std::min(kFirstIterations + kMoreIterations * round, kMostIterations), bound))
    return false;
  root_bounds_.push_back(bound);
  const double earlier = root_bounds_[std::max(0, round - 4)];
  const double gap = cutoff_ - bound;
  const bool stalled =
      round >= 8 && bound - earlier < kStalled * gap && root_.pricing.bound > earlier - 0.1 * gap;
  if (!stalled && round < kMostRootRounds) return true;
  Branch(root_, bound);
  return false;
}

void Tree::SolveNode(const Node& node, double bound) {
  std::vector<Choice> choices = Fix(*node.parent);
  if (choices[node.site] != Choice::kFree && choices[node.site] != node.choice) return;
  choices[node.site] = node.choice;
  State state;
  if (!Decide(*node.parent, choices, state)) return;
  double last = bound;
  for (int round = 0; round < kMostNodeRounds; ++round) {
    if (!Round(state, kNodeIterations, bound)) return;
    if (round > 0 && state.pricing.bound - last < kNodeStalled * (cutoff_ - state.pricing.bound))
      break;
    last = state.pricing.bound;
  }
  Branch(std::move(state), bound);
}

void Tree::Branch(State state, double bound) {
  const Cover& cover = state.cover;
  const std::vector<double>& open = state.relaxation.open;
  // Of whole values, an open site settles more than a closed one.
  const int site = std::ranges::max(Numbers(open.size()), {}, [&](int i) {
    return (open[i] * (1 - open[i]) + 1e-4 * open[i] + 1e-8) * cover.costs[i];
  });
  const int64_t bytes = 4 * cover.reach.run_count() + 20 * open.size() + 8 * cover.demands.size() +
                        2 * cover.opened.size() + 300;
  const auto parent = std::make_shared<const State>(std::move(state));
  for (const Choice choice : {Choice::kClosed, Choice::kOpen})
    nodes_.Push(bound, {parent, site, choice}, bytes);
}

}  // namespace relocus::covering::fewest
