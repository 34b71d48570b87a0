#include "solvers/engines/covering/coverage/search.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "solvers/engines/covering/coverage/heuristics.h"
#include "solvers/space/pairing.h"
#include "solvers/space/places.h"

namespace relocus::covering {
namespace {

// Below this many groups, sharing a loop takes longer than running it.
constexpr int kGroupsWorthSharing = 2000;
// A tree starts again once the best plan costs less than this share of what it did.
constexpr double kRestartShare = 0.01;
// A plan costs up to this share more than the model says, whose moves are floats.
constexpr double kMoveRounding = 2e-7;

// The fleet of these steps as a k-median problem without clients, whose distances are the whole
// instance's. Unless it is `linked`, it has no moves.
Instance FleetAlone(const Instance& instance, Range steps, bool linked) {
  const Fleet fleet = FleetOf(instance.problem).value();
  DynamicKMedian problem{
      .k = fleet.k,
      .existing_points = {fleet.existing_points.begin(), fleet.existing_points.end()}};
  if (linked) {
    problem.movement_weight = fleet.movement_weight(0);
    problem.initial_points.assign(fleet.initial_points.begin(), fleet.initial_points.end());
    problem.cyclic = fleet.cyclic;
    problem.max_move = fleet.max_move;
  }
  Instance alone;
  for (int t = steps.begin; t < steps.end; ++t) {
    alone.steps.push_back(
        {.label = instance.steps[t].label, .site_list = instance.steps[t].site_list});
    problem.on_duty.push_back(fleet.on_duty(t));
  }
  alone.problem = std::move(problem);
  return alone;
}

// Some plan whose moves are all legal, or the proof that there is none.
Result FindLegalPlan(const SolveContext& context, Stop& stop) {
  Instance alone = FleetAlone(
      context.instance, {0, static_cast<int>(context.instance.steps.size())}, /*linked=*/true);
  alone.space.names = context.instance.space.names;
  std::get<DynamicKMedian>(alone.problem).movement_weight = 0;
  Stop unheeded;
  Incumbent own(alone, context.distances, unheeded, {}, nullptr);
  k_median::AutoSolver("dynamic_k_median")
      ->Solve({alone, context.distances, own, stop, context.seed, context.threads});
  if (!own.result().plan && !own.result().infeasibility)
    throw std::logic_error("the search for legal moves gave up");
  return own.result();
}

// Steps that depend on each other, with a tree of their own.
struct Part {
  Part(Instance alone, const Distances& distances, std::span<const StepReach> steps,
       std::span<const double> busy, int threads, uint64_t seed, Stop& stop)
      : fleet(std::move(alone)),
        model(fleet, distances, steps, busy, stop),
        team(threads, stop),
        heuristics(model, seed, team) {
    team.set_alone(model.group_count() < kGroupsWorthSharing);
  }

  const Instance fleet;
  const Model model;
  Team team;
  Heuristics heuristics;
  std::optional<k_median::Tree> tree;
  double started_at = 0;       // The cost of the best plan when the tree began.
  double offered = kInfinity;  // The cost of the last plan that went to the incumbent.
};

// Steps whose moves do not matter are searched apart, by turns, since one tree over all of them
// would be as large as their product.
class Search {
 public:
  Search(const SolveContext& context, std::span<const StepReach> steps, bool linked,
         const Solution* start, Stop& stop)
      : context_(context),
        linked_(linked),
        team_(context.threads, stop),
        parts_(linked ? 1 : steps.size()) {
    std::vector<double> busy = std::get<DynamicCoverage>(context.instance.problem).busy;
    busy.resize(steps.size(), Pick(busy, 0));
    const int length = steps.size() / parts_.size();
    ForEachPart([&](int p) {
      parts_[p] = std::make_unique<Part>(
          FleetAlone(context.instance, {p, p + length}, linked), context.distances,
          steps.subspan(p, length), std::span(busy).subspan(p, length),
          parts_.size() == 1 ? context.threads : 1, context.seed + p, stop);
      Part& part = *parts_[p];
      if (start != nullptr)
        part.heuristics.OfferSites(linked ? ToPlan(part.model, *start)
                                          : Plan{SitesOf(part.model, start->steps[p])});
      part.heuristics.OfferGreedy();
    });
  }

  void Run() {
    OfferPlan();
    for (int rounds = 1; !Complete(); rounds = std::min(rounds + 1, parts_.size() == 1 ? 1 : 16)) {
      ForEachPart([&](int p) { Advance(*parts_[p], rounds); });
      SafeSum bound;
      for (const auto& part : parts_) bound += SafeSum(part->tree->bound(), 0);
      context_.incumbent.OfferBound(parts_.size() == 1 ? parts_[0]->tree->bound() : bound.Lower());
      OfferPlan();
    }
  }

 private:
  template <typename Task>
  void ForEachPart(const Task& task) {
    team_.ForEachLong(parts_.size(), [&](int p, int /*member*/) { task(p); });
  }

  bool Complete() const {
    return std::ranges::all_of(
        parts_, [](const auto& part) { return part->tree && part->tree->complete(); });
  }

  void Advance(Part& part, int rounds) const {
    // Multipliers of the size of a far dearer plan would drown the bound in their rounding errors.
    if (!part.tree ||
        (!part.tree->complete() && part.heuristics.best_cost() < kRestartShare * part.started_at)) {
      part.started_at = part.heuristics.best_cost();
      const auto cutoff = [this](double best) {
        const Incumbent& incumbent = context_.incumbent;
        return best * (1 + kMoveRounding) -
               incumbent.Allowance(incumbent.result().lower_bound) / parts_.size();
      };
      part.tree.emplace(
          part.model, part.heuristics, cutoff, [](double /*bound*/) {},
          part.model.StartRelaxation(part.heuristics.best()), part.team);
    }
    for (int round = 0; round < rounds && !part.tree->complete(); ++round) {
      part.heuristics.Grant();
      part.tree->Advance();
    }
  }

  void OfferPlan() {
    bool better = false;
    for (const auto& part : parts_)
      better |=
          std::exchange(part->offered, part->heuristics.best_cost()) > part->heuristics.best_cost();
    if (!better) return;
    SiteLists posts;
    for (const auto& part : parts_)
      posts.push_back(k_median::Working(part->heuristics.best().plan[0]));
    Solution plan = linked_ ? Stands(parts_[0]->model, parts_[0]->heuristics.best())
                            : LineUp(context_.instance, context_.distances, posts, context_.stop);
    AssignNearest(context_.instance, context_.distances, plan, context_.stop);
    context_.incumbent.OfferPlan(std::move(plan));
  }

  const SolveContext& context_;
  const bool linked_;
  Team team_;
  std::vector<std::unique_ptr<Part>> parts_;
};

}  // namespace

void SearchCoverage(const SolveContext& context, std::span<const StepReach> steps, Stop& stop) {
  const Instance& instance = context.instance;
  const Fleet fleet = FleetOf(instance.problem).value();
  std::optional<Solution> start;
  if (const auto& best = context.incumbent.result().plan) start = best->solution;
  const bool linked = k_median::MovesMatter(instance, fleet, context.distances);
  if (!start && linked && !AllMovesLegal(fleet, context.distances)) {
    const Result legal = FindLegalPlan(context, stop);
    if (legal.infeasibility) return context.incumbent.ProveInfeasible(*legal.infeasibility);
    start = legal.plan->solution;
  }
  Search(context, steps, linked, start ? &*start : nullptr, stop).Run();
}

}  // namespace relocus::covering
