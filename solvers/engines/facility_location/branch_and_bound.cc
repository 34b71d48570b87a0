#include "solvers/engines/facility_location/branch_and_bound.h"

#include <algorithm>
#include <utility>

#include "solvers/engines/facility_location/branching.h"
#include "solvers/engines/facility_location/column_generation.h"
#include "solvers/engines/facility_location/construction.h"
#include "solvers/engines/facility_location/local_search.h"
#include "solvers/engines/facility_location/recentre.h"
#include "solvers/math/node_queue.h"
#include "solvers/math/safe_sum.h"

namespace relocus::facility_location {
namespace {

constexpr int64_t kQueueBytes = int64_t{512} << 20;
// After the first few, every other rounding draws each site's threshold from this far around one
// half.
constexpr int kPlainRoundings = 10;
constexpr double kThresholdSpread = 0.45;
// The share of the local search that goes to a new rounding. The best plan gets the rest.
constexpr double kFreshShare = 0.6;
// The root makes plans only now and then, until its relaxation is solved to within so many times
// the gap that was asked for.
constexpr int kRoundsPerPlan = 3;
constexpr double kHopeful = 3;
// A root whose bound has stalled is left after this many, however far from settled it is.
constexpr int kMostRootIterations = 3000;
constexpr int kMostNodeRounds = 12;
constexpr int kMostLeafRounds = 40;

class BranchAndBound final : public Tree {
 public:
  BranchAndBound(const Model& model, Incumbent& incumbent, uint64_t seed, int64_t queue_bytes,
                 Team& team)
      : model_(model),
        incumbent_(incumbent),
        team_(team),
        random_(seed),
        router_(model),
        search_(model, router_, random_, team.stop()),
        best_(FirstPlan(router_, model, random_, team.stop())),
        open_({.most_bytes = queue_bytes, .newest_first = true}) {}

  bool Advance() override {
    try {
      if (generation_) return Branch();
      Start();
      generation_.emplace(best_, random_(), team_);
      node_ = Root();
      return node_.bound < Cutoff();
    } catch (const OutOfRoom&) {
      generation_.reset();
      Descend(1000, 1e-5);
      throw;
    }
  }

 private:
  void Start() {
    if (const auto hint = incumbent_.result().plan) {
      TakeCheaperPatches(Plan(model_, model_.FromSolution(hint->solution)), best_);
    }
    if (const auto whole = model_.radii() ? OneGroup(model_, team_.stop()) : std::nullopt)
      TakeCheaperPatches(*whole, best_);
    Offer();
    double floor = 0;
    for (int v = 0; v < model_.visit_count(); ++v) {
      if (model_.client(v) != kNone) floor = model_.radii() ? floor : floor + model_.nearest(v);
    }
    incumbent_.OfferBound(SafeSum(floor, model_.visit_count()).Lower() * model_.unit());
    Descend(100, 0.02);
  }

  // Changes of openings' ranges, and the changes before them.
  struct Decisions {
    std::vector<std::pair<int, Range>> ranges;
    int before = kNone;
  };
  struct Node {
    double bound;
    int decisions;
  };

  static constexpr int64_t kRangeBytes = 16;
  static constexpr int64_t kNodeBytes = 8 * kRangeBytes;

  double Cutoff() const { return incumbent_.Cutoff() / model_.unit(); }

  void Offer() {
    const double cost = best_.Cost();
    if (cost >= best_cost_) return;
    best_cost_ = cost;
    incumbent_.OfferPlan(model_.ToSolution(best_.at()));
  }

  // Searches in batches of `work` per visit, while each saves at least the share `gain`.
  void Descend(int64_t work, double gain) {
    for (double before = kInfinity; best_cost_ < before * (1 - gain); Offer()) {
      before = best_cost_;
      Recentre(best_, random_, team_.stop());
      search_.Improve(best_, nullptr, work * model_.visit_count());
    }
  }

  // Spends on plans a share of the work that the relaxation has taken since the last call.
  void MakePlans(double share) {
    const int64_t work =
        share * (generation_->work() - std::exchange(planned_at_, generation_->work()));
    const Relaxation& relaxation = generation_->relaxation();
    const bool varied = ++roundings_ > kPlainRoundings && roundings_ % 2 == 0;
    Plan plan = Round(relaxation, varied ? kThresholdSpread : 0, router_, random_, team_.stop());
    Recentre(plan, random_, team_.stop());
    TakeCheaperPatches(plan, best_);
    Recentre(best_, random_, team_.stop());
    Offer();
    search_.Improve(plan, &relaxation, work * kFreshShare);
    TakeCheaperPatches(plan, best_);
    search_.Improve(best_, &relaxation, work * (1 - kFreshShare));
    Offer();
  }

  // Closes the openings whose reduced cost lifts the bound to the cutoff, in the node at hand.
  void FixByReducedCost(const Node& node) {
    const Pricing& pricing = generation_->pricing();
    std::vector<Range>& ranges = generation_->relaxation().ranges;
    for (int opening = 0; opening < model_.opening_count(); ++opening) {
      const double bound = SafeSum(pricing.bound + pricing.reduced_costs[opening], 1).Lower();
      if (ranges[opening].low != kClosed || ranges[opening].high == kClosed || bound < Cutoff())
        continue;
      ranges[opening].high = kClosed;
      open_.Close(bound);
      decisions_[node.decisions].ranges.emplace_back(opening, ranges[opening]);
      open_.Hold(kRangeBytes);
    }
  }

  Node Root() {
    Node root{0, 0};
    std::vector<double> bounds;

    while (true) {
      root.bound = std::max(root.bound, generation_->Continue());

      bounds.push_back(root.bound);
      Report(root.bound);
      const Relaxation& r = generation_->relaxation();
      // Plans get more of the time as the bound nears the relaxation's value.
      const double gap = std::max(best_cost_ - root.bound, 1e-30);
      const double open = std::clamp((r.value - root.bound) / gap, 0.0, 1.0);
      const bool hopeful = r.value - root.bound < kHopeful * (best_cost_ - Cutoff());
      if (hopeful || bounds.size() % kRoundsPerPlan == 0) MakePlans(0.05 + (1 - open) * (1 - open));
      if (root.bound >= Cutoff()) return root;
      const double needed = Cutoff() - root.bound;
      const bool stalled =
          bounds.size() > 12 && root.bound - bounds[bounds.size() - 7] < 0.02 * needed;
      if (stalled && (open < 0.3 || generation_->iterations() > kMostRootIterations)) return root;
    }
  }

  void Report(double bound) {
    incumbent_.OfferBound(std::min({bound, open_.bound(), best_cost_}) * model_.unit());
  }

  void Enter(const Node& node) {
    std::vector<Range>& ranges = generation_->relaxation().ranges;
    std::ranges::fill(ranges, Range());
    for (int d = node.decisions; d != kNone; d = decisions_[d].before) {
      for (const auto& [opening, range] : decisions_[d].ranges) {
        ranges[opening] = {std::max(ranges[opening].low, range.low),
                           std::min(ranges[opening].high, range.high)};
      }
    }
  }

  // Raises the node's bound until it can be set aside, or clearly will not get that far.
  void Bound(Node& node) {
    const Relaxation& relaxation = generation_->relaxation();
    double before = -kInfinity;
    for (int round = 0, iterations = 40; round < kMostNodeRounds && node.bound < Cutoff();
         ++round, iterations += iterations / 4) {
      const double bound = generation_->Round(iterations);
      node.bound = std::max(node.bound, bound);
      const double needed = Cutoff() - bound;
      const bool settled =
          relaxation.value - bound < 0.5 * needed && relaxation.unserved < 0.1 * needed;
      if (round > 0 && settled && bound - before < 0.2 * needed) break;
      before = bound;
    }
  }

  // With nothing left to decide, a node is closed by its best plan and a bound that converges to
  // it. Returns a branching if one turns up on the way.
  std::optional<Branching> Settle(Node& node) {
    const Relaxation& relaxation = generation_->relaxation();
    TakeCheaperPatches(RouteWithinRanges(relaxation, router_, random_, team_.stop()), best_);
    Offer();
    std::optional<Branching> branching;
    for (int round = 0; round < kMostLeafRounds && !branching && node.bound < Cutoff(); ++round) {
      node.bound = std::max(node.bound, generation_->Round(100 + 20 * round));
      MakePlans(0.3);
      branching = ChooseBranching(relaxation);
    }
    return branching;
  }

  // Best first, with dives: a child starts from its parent's multipliers.
  bool Branch() {
    std::optional<Branching> branching;
    if (node_.bound < Cutoff()) {
      MakePlans(0.3);
      FixByReducedCost(node_);
      branching = ChooseBranching(generation_->relaxation());
      if (!branching) branching = Settle(node_);
    }
    if (branching && node_.bound < Cutoff()) {
      const Range range = generation_->relaxation().ranges[branching->opening];
      const auto child = [&](Range own) {
        open_.Hold(kNodeBytes);
        decisions_.push_back({{{branching->opening, own}}, node_.decisions});
        return static_cast<int>(decisions_.size()) - 1;
      };
      open_.Push(node_.bound, child(branching->Narrow(range)));
      node_.decisions = child(branching->Wide(range));
    } else {
      open_.Close(node_.bound);
      if (open_.empty()) {
        Report(kInfinity);
        return false;
      }
      const auto [bound, decisions] = open_.Pop();
      node_ = {bound, decisions};
    }
    Report(node_.bound);
    Enter(node_);
    Bound(node_);
    return true;
  }

  const Model& model_;
  Incumbent& incumbent_;
  Team& team_;
  std::mt19937_64 random_;
  Router router_;
  LocalSearch search_;
  Plan best_;
  double best_cost_ = kInfinity;
  std::optional<ColumnGeneration> generation_;
  int64_t planned_at_ = 0;
  int roundings_ = 0;
  std::vector<Decisions> decisions_{1};
  Node node_{};          // The one at hand.
  NodeQueue<int> open_;  // Each is the last of its decisions.
};

}  // namespace

std::unique_ptr<Tree> MakeTree(const Model& model, Incumbent& incumbent, uint64_t seed,
                               double memory_share, Team& team) {
  return std::make_unique<BranchAndBound>(model, incumbent, seed, memory_share * kQueueBytes, team);
}

}  // namespace relocus::facility_location
