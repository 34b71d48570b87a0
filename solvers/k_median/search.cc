#include "solvers/k_median/search.h"

#include <algorithm>
#include <map>
#include <memory>
#include <set>
#include <utility>

#include "solvers/k_median/branching.h"
#include "solvers/k_median/live_set.h"
#include "solvers/k_median/primal_dual.h"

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
constexpr int kMostCaseRounds = 10;
constexpr int kCaseIterations = 60;
constexpr double kCaseStalled = 0.2;
// Each planning that finds nothing puts the next one off by this many more cases.
constexpr double kPatienceGrowth = 0.1;

// While the open cases take more memory than this, the newest goes first, which frees some.
constexpr int64_t kTreeBytes = int64_t{512} << 20;

struct State {
  Relaxation relaxation;
  Limits limits;
};

// A part of the plans that is still to be searched.
struct Case {
  std::shared_ptr<const State> parent;
  Split split;
  bool more = false;
  double bound = 0;
};

int64_t BytesOf(const State& state) {
  int64_t bytes = state.relaxation.prices.size() * sizeof(Lanes);
  for (size_t t = 0; t < state.limits.low.size(); ++t) {
    const LiveLayer& layer = state.relaxation.layers[t];
    bytes += 256 + state.limits.low[t].size() * 2 * sizeof(int) +
             layer.sites.size() * sizeof(LiveSite) + layer.moves.size() * sizeof(LiveMove);
  }
  return bytes;
}

class Tree {
 public:
  Tree(const Model& model, Planner& planner, Incumbent& incumbent, Team& team)
      : model_(model), planner_(planner), incumbent_(incumbent), team_(team) {}

  void Run(Relaxation relaxation) {
    State root{std::move(relaxation), WidestLimits(model_)};
    SolveRoot(std::move(root));
    while (!cases_.empty()) {
      const bool full = cases_.size() * state_bytes_ > kTreeBytes;
      const auto next = full ? std::prev(cases_.end()) : cases_.find(by_bound_.begin()->second);
      const Case picked = std::move(next->second);
      by_bound_.erase({picked.bound, next->first});
      cases_.erase(next);
      SolveCase(picked);
      Report(kInfinity);
    }
    Report(kInfinity);
  }

 private:
  // Plans that cost at least this are not needed for the target gap.
  double Cutoff() const {
    const Result& result = incumbent_.result();
    if (!result.plan) return model_.forbidden() / 2;
    return model_.BoundNeededFor(result.plan->objective() * (1 - 0.999 * incumbent_.target_gap()));
  }

  // `bound` holds for the case at hand.
  void Report(double bound) {
    if (!by_bound_.empty()) bound = std::min(bound, by_bound_.begin()->first);
    bound = std::min(bound, closed_);
    if (model_.Feasible(bound)) incumbent_.OfferBound(model_.ObjectiveBound(bound));
    model_.stop().Check();
  }

  bool Closes(double bound) {
    if (bound < Cutoff()) return false;
    closed_ = std::min(closed_, bound);
    return true;
  }

  // Prices the state, raises `bound`, and narrows the state by what that proves. False if the case
  // is closed.
  bool Tighten(State& state, double& bound) {
    pricing_ = PriceAll(model_, state.limits, state.relaxation, team_);
    bound = std::max(bound, pricing_.bound);
    if (Closes(bound)) return false;
    Report(bound);
    closed_ = std::min(closed_, FixSites(pricing_, Cutoff(), state.limits));
    return true;
  }

  bool Round(State& state, int iterations, double& bound) {
    RunPrimalDual(model_, state.limits, iterations, team_, state.relaxation);
    if (!Tighten(state, bound)) return false;
    RefreshLiveSet(model_, state.limits, pricing_, team_, state.relaxation);
    return true;
  }

  void SolveRoot(State state) {
    double bound = 0;
    if (!Tighten(state, bound)) return;
    for (int t = 0; t < model_.layer_count(); ++t) {
      const double margin = pricing_.layers[t].last_taken;
      state.relaxation.layers[t].threshold = margin > -kInfinity ? margin : 0;
    }
    RefreshLiveSet(model_, state.limits, pricing_, team_, state.relaxation);
    std::vector<double> bounds;
    int next_plans = 2;
    for (int round = 0;; ++round) {
      if (!Round(state, std::min(kFirstIterations + kMoreIterations * round, kMostIterations),
                 bound))
        return;
      bounds.push_back(bound);
      const double earlier = bounds[std::max(0, round - 4)];
      const bool stalled = round >= 8 && bound - earlier < kStalled * (Cutoff() - bound) &&
                           pricing_.bound > earlier - 0.1 * (Cutoff() - bound);
      const bool slow =
          round > 0 && pricing_.bound > 0 && bound - bounds[round - 1] < kSlow * (Cutoff() - bound);
      if ((round >= next_plans && slow) || stalled) {
        const bool improved = planner_.Improve(state.relaxation, 2);
        if (Closes(bound)) return;
        next_plans = round + kRoundsPerPlanning;
        if ((stalled && !improved) || round > kMostRootRounds) break;
      }
    }
    Branch(std::move(state), bound);
  }

  void SolveCase(const Case& picked) {
    double bound = picked.bound;
    if (Closes(bound)) return;
    State state = *picked.parent;
    const auto [t, site, count] = picked.split;
    (picked.more ? state.limits.low : state.limits.high)[t][site] = picked.more ? count + 1 : count;
    double last = -kInfinity;
    for (int round = 0; round < kMostCaseRounds; ++round) {
      if (!Round(state, kCaseIterations, bound)) return;
      if (pricing_.bound - last < kCaseStalled * (Cutoff() - pricing_.bound)) break;
      last = pricing_.bound;
    }
    if (++solved_ >= next_plans_) {
      patience_ = planner_.Improve(state.relaxation, 2) ? 1 : patience_ + kPatienceGrowth;
      next_plans_ = solved_ + patience_;
    }
    Branch(std::move(state), bound);
  }

  void Branch(State state, double bound) {
    if (Closes(bound)) return;
    const std::optional<Split> split =
        ChooseSplit(model_, state.limits, state.relaxation, pricing_);
    if (!split) {
      std::optional<Plan> plan = ForcedPlan(model_, state.limits);
      if (!plan) return;
      Rematch(model_, *plan, team_);
      const PricedPlan priced = PricePlan(model_, std::move(*plan), team_);
      closed_ = std::min(closed_, priced.cost);
      planner_.Offer(priced);
      return;
    }
    state_bytes_ = BytesOf(state);
    const auto parent = std::make_shared<const State>(std::move(state));
    for (const bool more : {false, true}) {
      cases_.emplace(++last_number_, Case{parent, *split, more, bound});
      by_bound_.emplace(bound, last_number_);
    }
  }

  const Model& model_;
  Planner& planner_;
  Incumbent& incumbent_;
  Team& team_;
  Pricing pricing_;            // Of the state at hand.
  double closed_ = kInfinity;  // A bound on all plans that are out of the search.
  std::map<int64_t, Case> cases_;
  std::set<std::pair<double, int64_t>> by_bound_;
  int64_t last_number_ = 0;
  int64_t state_bytes_ = 0;
  int64_t solved_ = 0;
  double next_plans_ = 0;
  double patience_ = 1;
};

}  // namespace

void Search(const Model& model, Relaxation relaxation, Planner& planner, Incumbent& incumbent,
            Team& team) {
  Tree(model, planner, incumbent, team).Run(std::move(relaxation));
}

}  // namespace relocus::k_median
