#include "solvers/engines/k_median/branch_and_bound.h"

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <utility>
#include <variant>

#include "solvers/engines/k_median/branching.h"
#include "solvers/engines/k_median/core.h"
#include "solvers/engines/k_median/first_plan.h"
#include "solvers/engines/k_median/pdhg.h"
#include "solvers/engines/k_median/primal_heuristics.h"
#include "solvers/engines/k_median/root_bound.h"
#include "solvers/engines/k_median/step_by_step.h"
#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/math/node_queue.h"
#include "solvers/model/blame.h"
#include "solvers/space/pairing.h"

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
// The share of the first plan's cost to which a relaxation over fewer sites is solved.
constexpr double kRoughly = 0.001;
// With fewer blocks in a layer, the relaxation leads to a good plan as soon as a search does.
constexpr int kBlocksWorthDescending = 64;
constexpr int kRoundsPerPlanning = 3;
constexpr int kMostNodeRounds = 10;
constexpr int kNodeIterations = 60;
constexpr double kNodeStalled = 0.2;
// Each run of the heuristics that finds nothing puts the next one off by this many more nodes.
constexpr double kPatienceGrowth = 0.1;

constexpr QueueRules kQueueRules = {.most_bytes = int64_t{512} << 20, .dive_when_full = true};

struct State {
  Relaxation relaxation;
  Limits limits;
};

// A part of the plans that is still to be searched.
struct Node {
  std::shared_ptr<const State> parent;
  Branching branching;
  bool more = false;
};

int64_t BytesOf(const State& state) {
  int64_t bytes = BytesOf(state.relaxation);
  for (const std::vector<int>& low : state.limits.low) bytes += low.size() * 2 * sizeof(int);
  return bytes;
}

// Once no plan can be feasible: the clients that the least bad one leaves out, or an illegal move
// that it makes.
Violation FindUnserved(const Model& model, const CostedPlan& costed) {
  Blame blame(model.instance());
  for (const Chunk& chunk : model.index().chunks()) {
    for (int b = chunk.begin; b < chunk.end; ++b) {
      const Block& block = model.index().blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        if (!model.Feasible(costed.served[b].first[lane]))
          blame.Add(chunk.step, block.clients[lane]);
      }
    }
  }
  if (blame.count() > 0) return blame.Say("no plan reaches ", " as well as all other clients");
  for (int t = 0; t < model.link_count(); ++t) {
    const int step = model.layers()[model.next(t)].step;
    for (int f = 0; f < model.k(); ++f) {
      if (model.Feasible(
              model.layers()[t].to_next->Cost(costed.plan[t][f], NextSite(costed, t, f))))
        continue;
      return {"no plan reaches all clients by moves that are possible: the nearest has none into " +
                  DescribeStep(model.instance(), step),
              step};
    }
  }
  throw std::logic_error("a plan that is not feasible breaks no rule");
}

class Tree {
 public:
  Tree(const Model& model, PrimalHeuristics& heuristics, const Goal& goal, Team& team)
      : model_(model), heuristics_(heuristics), goal_(goal), team_(team) {}

  SearchResult Run(Relaxation relaxation, uint64_t seed) {
    State root{std::move(relaxation), WidestLimits(model_)};
    double bound = 0;
    if (SolveRoot(root, bound)) {
      if (!model_.linked() && model_.layer_count() > 1 && (goal_.most_nodes > 0 || !HasPlan())) {
        return SearchStepByStep(
            model_, goal_,
            {std::nullopt, heuristics_.best(), proven_, false, std::move(root.relaxation)},
            Minimise, seed, team_);
      }
      Branch(root, bound);
    }
    for (int64_t done = 0; !nodes_.empty() && (done < goal_.most_nodes || !HasPlan()); ++done) {
      const auto [least, picked] = nodes_.Pop();
      SolveNode(picked, least);
      Report(kInfinity);
    }
    Report(kInfinity);
    if (!HasPlan()) return {FindUnserved(model_, heuristics_.best())};
    return {std::nullopt, heuristics_.best(), proven_, nodes_.empty(), std::move(root.relaxation)};
  }

 private:
  bool HasPlan() const { return model_.Feasible(heuristics_.best().cost); }

  double Cutoff() const {
    if (!HasPlan()) return model_.forbidden() / 2;
    return std::min(
        model_.BoundNeededFor(goal_.cutoff(model_.ObjectiveBound(heuristics_.best().cost))),
        heuristics_.best().cost);
  }

  // `bound` holds for the node at hand.
  void Report(double bound) {
    bound = std::min(bound, nodes_.bound());
    if (model_.Feasible(bound))
      goal_.on_bound(proven_ = std::max(proven_, model_.ObjectiveBound(bound)));
    model_.stop().Check();
  }

  bool Closes(double bound) {
    if (bound < Cutoff()) return false;
    nodes_.Close(bound);
    return true;
  }

  // Prices all columns, raises `bound`, and narrows the state by what that proves. False if the
  // node is closed.
  bool Tighten(State& state, double& bound) {
    pricing_ = PriceAll(model_, state.limits, state.relaxation, team_);
    bound = std::max(bound, pricing_.bound);
    if (Closes(bound)) return false;
    Report(bound);
    nodes_.Close(FixByReducedCost(pricing_, Cutoff(), state.limits));
    return true;
  }

  bool Round(State& state, int iterations, double& bound) {
    RunPdhg(model_, state.limits, iterations, team_, state.relaxation);
    if (!Tighten(state, bound)) return false;
    RefreshCore(model_, state.limits, pricing_, team_, state.relaxation);
    return true;
  }

  // False if it closes the search.
  bool SolveRoot(State& state, double& bound) {
    if (!Tighten(state, bound)) return false;
    StartCore(model_, state.limits, pricing_, team_, state.relaxation);
    std::vector<double> bounds;
    int next_plans = 2;
    for (int round = 0;; ++round) {
      const int iterations = std::min(kFirstIterations + kMoreIterations * round, kMostIterations);
      if (!Round(state, iterations, bound)) return false;
      bounds.push_back(bound);
      const double earlier = bounds[std::max(0, round - 4)];
      const bool stalled = round >= 8 && bound - earlier < kStalled * (Cutoff() - bound) &&
                           pricing_.bound > earlier - 0.1 * (Cutoff() - bound);
      const bool slow =
          round > 0 && pricing_.bound > 0 && bound - bounds[round - 1] < kSlow * (Cutoff() - bound);
      if ((round >= next_plans && slow) || stalled || round > kMostRootRounds) {
        RaisePenalty(state.relaxation);
        const bool improved = heuristics_.Improve(state.relaxation, 2);
        if (Closes(bound)) return false;
        next_plans = round + kRoundsPerPlanning;
        if ((stalled && !improved) || round > kMostRootRounds) return true;
      }
    }
  }

  void SolveNode(const Node& picked, double bound) {
    if (Closes(bound)) return;
    State state = *picked.parent;
    const auto [t, site, count] = picked.branching;
    (picked.more ? state.limits.low : state.limits.high)[t][site] = picked.more ? count + 1 : count;
    double last = -kInfinity;
    for (int round = 0; round < kMostNodeRounds; ++round) {
      if (!Round(state, kNodeIterations, bound)) return;
      if (pricing_.bound - last < kNodeStalled * (Cutoff() - pricing_.bound)) break;
      last = pricing_.bound;
      RaisePenalty(state.relaxation);
    }
    if (++solved_ >= next_plans_) {
      patience_ = heuristics_.Improve(state.relaxation, 2) ? 1 : patience_ + kPatienceGrowth;
      next_plans_ = solved_ + patience_;
    }
    Branch(std::move(state), bound);
  }

  void Branch(State state, double bound) {
    if (Closes(bound)) return;
    const std::optional<Branching> branching =
        ChooseBranching(model_, state.limits, state.relaxation, pricing_);
    if (!branching) {
      std::optional<Plan> plan = ForcedPlan(model_, state.limits);
      if (!plan) return;
      Rematch(model_, *plan, team_);
      const CostedPlan costed = CostPlan(model_, std::move(*plan), team_);
      nodes_.Close(costed.cost);
      heuristics_.Offer(costed);
      return;
    }
    const int64_t bytes = BytesOf(state);
    const auto parent = std::make_shared<const State>(std::move(state));
    for (const bool more : {false, true}) nodes_.Push(bound, {parent, *branching, more}, bytes);
  }

  const Model& model_;
  PrimalHeuristics& heuristics_;
  const Goal& goal_;
  Team& team_;
  Pricing pricing_;  // Of the state at hand.

  double proven_ = 0;  // As an objective.
  NodeQueue<Node> nodes_{kQueueRules};
  int64_t solved_ = 0;
  double next_plans_ = 0;
  double patience_ = 1;
};

// Offers a plan that reaches every client, or says why there is none. With too many legal moves to
// list it does neither.
std::optional<Violation> OfferCover(const Model& model, uint64_t seed, PrimalHeuristics& heuristics,
                                    Team& team) {
  std::variant<k_supplier::Posts, Violation> cover;
  try {
    cover = k_supplier::FindCover(model.instance(), model.distances(), /*balls=*/nullptr, seed,
                                  team.size(), model.stop());
  } catch (const OutOfRoom&) {
    return std::nullopt;
  }
  if (auto* const why = std::get_if<Violation>(&cover)) return std::move(*why);
  Plan plan = ToPlan(model, LineUp(model.instance(), model.distances(),
                                   std::get<k_supplier::Posts>(cover), model.stop()));
  Rematch(model, plan, team);
  heuristics.Offer(CostPlan(model, std::move(plan), team));
  return std::nullopt;
}

SearchResult Search(const Model& model, const Goal& goal, const Solution* start, uint64_t seed,
                    Team& team) {
  PrimalHeuristics heuristics(model, goal.on_plan, team, seed);
  if (start != nullptr) heuristics.Offer(CostPlan(model, ToPlan(model, *start), team));
  Plan spread = SpreadPlan(model);
  if (model.linked()) {
    auto lazy = LazyPlan(model);
    if (auto* why = std::get_if<Violation>(&lazy)) return {std::move(*why)};
    heuristics.Offer(CostPlan(model, std::get<Plan>(std::move(lazy)), team));
    Rematch(model, spread, team);
  }
  const CostedPlan sample = CostPlan(model, std::move(spread), team);
  heuristics.Offer(sample);
  if (!model.costing().free_moves && !model.Feasible(heuristics.best().cost) && model.has_gaps()) {
    if (std::optional<Violation> why = OfferCover(model, seed, heuristics, team))
      return {std::move(why)};
  }
  if (!model.costing().free_moves && !model.Feasible(heuristics.best().cost)) {
    // Multipliers would take long to climb from the size of the costs to that of what is forbidden.
    const std::vector<Shape> free(model.instance().steps.size(), Shape(0));
    const Model costless(model.index(), {.shapes = free, .free_moves = true}, team);
    SearchResult found =
        Search(costless, {[](double /*best*/) { return 0.0; }}, nullptr, seed, team);
    if (found.infeasibility) return found;
    Plan plan = ToPlan(model, ToSolution(costless, found.best));
    Rematch(model, plan, team);
    heuristics.Offer(CostPlan(model, std::move(plan), team));
  }
  model.stop().Check();
  // With pairs, a round of the relaxation is as quick as a search.
  const bool descend = std::ranges::none_of(model.layers(), &Layer::sparse) && start == nullptr &&
                       !model.linked() && model.Feasible(heuristics.best().cost) &&
                       model.block_count() >= kBlocksWorthDescending * model.layer_count();
  if (descend) heuristics.Descend();
  Relaxation relaxation = descend ? StartRelaxationNear(model, heuristics.best())
                                  : StartRelaxation(model, heuristics.best(), sample);
  const double cost = std::min(heuristics.best().cost, sample.cost) / model.scale();
  if (ConvergeOnFewerSites(model, kRoughly * cost, relaxation, team))
    heuristics.Improve(relaxation, 2);
  return Tree(model, heuristics, goal, team).Run(std::move(relaxation), seed);
}

}  // namespace

SearchResult Minimise(const Model& model, const Goal& goal, const Solution* start, uint64_t seed,
                      Team& team) {
  if (model.unreachable()) return {model.unreachable()};
  goal.on_bound(model.ObjectiveBound(0));
  return Search(model, goal, start, seed, team);
}

SearchResult Resume(const Model& model, const Goal& goal, std::span<const Plan> starts,
                    Relaxation relaxation, uint64_t seed, Team& team) {
  PrimalHeuristics heuristics(model, goal.on_plan, team, seed);
  for (const Plan& plan : starts) heuristics.Offer(CostPlan(model, plan, team));
  CapMultipliers(model, relaxation);
  relaxation.least_scale = LeastScale(model, heuristics.best().cost);
  return Tree(model, heuristics, goal, team).Run(std::move(relaxation), seed);
}

}  // namespace relocus::k_median
