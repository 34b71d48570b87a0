#include "solvers/engines/capacitated/fleet/search.h"

#include <algorithm>
#include <memory>
#include <numeric>

#include "absl/cleanup/cleanup.h"
#include "solvers/engines/capacitated/fleet/heuristics.h"
#include "solvers/engines/capacitated/obstacles.h"
#include "solvers/engines/capacitated/step/rounding.h"
#include "solvers/engines/capacitated/step/search.h"
#include "solvers/engines/capacitated/step/spread.h"

namespace relocus::capacitated {
namespace {

// The work of one turn of a step's search, where there are several.
constexpr int64_t kTurn = 3'000'000;
constexpr double kFirstPrimalWeight = 0.03;
// As a share of what a typical client pays.
constexpr double kLeastScale = 0.02;
// Where moves link the steps, the steps' own gaps may take this share of the one that is asked for.
constexpr double kLinkedAllowance = 0.2;
// Of the two proofs, the one that is ahead gets this many times the work of the other.
constexpr double kLead = 3;

class FleetSearch {
 public:
  FleetSearch(const SolveContext& context, const k_median::ClientIndex& index,
              std::span<const StepModel> steps, Team& team)
      : context_(context),
        incumbent_(context.incumbent),
        index_(index),
        steps_(steps),
        team_(team),
        fleet_(index, steps, context.stop),
        heuristics_(fleet_, incumbent_, context.seed, team),
        searches_(steps.size()) {}

  void Run();
  bool SplittingWouldDo() const;

 private:
  Layouts Complete(const k_median::Plan& unlimited);
  k_median::Relaxation StartRelaxation(const k_median::Draft& draft) const;
  void StartStep(int step, StepModel model, const k_median::Relaxation& relaxation);
  // False if a step is left without one.
  bool FindLayouts(const k_median::Relaxation& relaxation);
  void Decompose(const k_median::Relaxation& relaxation);
  // Gives some of these steps a turn, and passes on what they find.
  void AdvanceSteps(std::vector<int> steps);
  std::vector<int> OpenSteps() const;
  double BoundOfSteps() const;
  int64_t StepWork() const;

  const SolveContext& context_;
  Incumbent& incumbent_;
  const k_median::ClientIndex& index_;
  const std::span<const StepModel> steps_;
  Team& team_;
  const FleetModel fleet_;
  FleetHeuristics heuristics_;
  std::vector<std::unique_ptr<StepSearch>> searches_;
  SafeSum origins_;  // What the initial points cost in the decomposition.
  int64_t next_polish_ = 0;
};

k_median::Relaxation FleetSearch::StartRelaxation(const k_median::Draft& draft) const {
  const Schedule& best = heuristics_.best();
  k_median::Relaxation relaxation{std::vector<k_median::Lanes>(fleet_.block_count()), draft.core};
  relaxation.penalty = k_median::FirstPenalty(fleet_, best.cost);
  relaxation.primal_weight = kFirstPrimalWeight;
  for (int t = 0; t < fleet_.layer_count(); ++t) {
    k_median::CoreLayer& layer = relaxation.layers[t];
    for (k_median::CoreMove& move : layer.moves) {
      const int to = relaxation.layers[fleet_.next(t)].sites[move.to].site;
      move.cost = std::min<double>(
          fleet_.layers()[t].to_next->Cost(layer.sites[move.from].site, to), relaxation.penalty);
      move.penalised = move.cost == relaxation.penalty;
    }
    for (k_median::CoreSite& site : layer.sites)
      site = {site.site, 0, std::min(site.open, 1.0), site.in * fleet_.scale(),
              site.out * fleet_.scale()};
  }
  double clients = 1;
  double dearest = 0;
  for (int s = 0; s < steps_.size(); ++s) {
    const StepModel& model = steps_[s];
    std::vector<double> multipliers = GuessMultipliers(model, *best.layouts[s]);
    for (int j = 0; j < multipliers.size(); ++j) {
      const double own = model.table->demand(j) * draft.reaches[s][model.table->position(j)];
      if (own < model.dearest) multipliers[j] = own;
    }
    fleet_.SetMultipliers(multipliers, s, relaxation);
    clients += model.client_count();
    dearest += model.dearest * fleet_.scale();
  }
  relaxation.least_scale = std::max(kLeastScale * std::min(best.cost, dearest) / clients, 1e-30);
  return relaxation;
}

void FleetSearch::StartStep(int step, StepModel model, const k_median::Relaxation& relaxation) {
  searches_[step] = std::make_unique<StepSearch>(
      std::move(model), fleet_.Multipliers(relaxation, step), kNodeBytes / steps_.size(),
      context_.seed + 2 * step, context_.stop);
  searches_[step]->Offer(*heuristics_.best().layouts[step]);
}

bool FleetSearch::FindLayouts(const k_median::Relaxation& relaxation) {
  for (;;) {
    std::vector<int> lacking;
    for (int s = 0; s < steps_.size(); ++s) {
      const bool found = searches_[s] ? searches_[s]->tree().best().feasible()
                                      : heuristics_.best().layouts[s]->feasible();
      if (found) continue;
      if (!searches_[s]) StartStep(s, steps_[s], relaxation);
      const Tree& tree = searches_[s]->tree();
      if (tree.refuted()) {
        incumbent_.ProveInfeasible(
            ExplainRefutation(context_.instance, s, steps_[s], tree.splitting_would_do()));
      }
      if (tree.refuted() || tree.exhausted()) return false;
      lacking.push_back(s);
    }
    if (lacking.empty()) return true;
    AdvanceSteps(std::move(lacking));
  }
}

// With the moves' potentials as the costs of sites, the steps are independent, and their bounds add
// up.
void FleetSearch::Decompose(const k_median::Relaxation& relaxation) {
  std::vector<std::vector<double>> costs;
  if (fleet_.linked()) costs = k_median::SiteCostsOfMoves(fleet_, relaxation, team_);
  for (int f = 0; f < fleet_.k() && fleet_.has_origins(); ++f) origins_ += SafeSum(costs[0][f], 0);
  for (int s = 0; s < steps_.size(); ++s) {
    StepModel model = steps_[s];
    for (int i = 0; i < model.site_count() && fleet_.linked(); ++i) {
      if (model.choices[i] != Choice::kFree) continue;
      model.opening[i] = costs[fleet_.LayerOf(s)][i];
      model.dearest += std::max(model.opening[i], 0.0);
      model.integral = false;
    }
    StartStep(s, std::move(model), relaxation);
  }
}

std::vector<int> FleetSearch::OpenSteps() const {
  std::vector<int> steps;
  for (int s = 0; s < steps_.size(); ++s) {
    if (!searches_[s]->tree().exhausted()) steps.push_back(s);
  }
  return steps;
}

void FleetSearch::AdvanceSteps(std::vector<int> steps) {
  // Those go first that have had least work for their gap.
  std::ranges::stable_sort(steps, {}, [&](int s) {
    const Tree& tree = searches_[s]->tree();
    const double gap = tree.best().cost - tree.bound();
    return searches_[s]->work() / (gap < kInfinity ? gap + 1e-200 : 1);
  });
  steps.resize(
      std::min<size_t>(steps.size(), std::max<size_t>(2 * team_.size(), steps.size() / 4)));
  std::vector<double> before;
  before.reserve(steps.size());
  for (const int s : steps) before.push_back(searches_[s]->tree().best().cost);
  TargetGap gap{incumbent_.target_gap()};
  if (fleet_.linked() && incumbent_.result().plan)
    gap = {.absolute = kLinkedAllowance * incumbent_.Allowance(incumbent_.result().lower_bound) /
                       steps_.size()};
  if (steps.size() == 1) {
    searches_[steps[0]]->Advance(gap, team_);
  } else {
    team_.ForEachLong(steps.size(), [&](int i, int /*member*/) {
      StepSearch& search = *searches_[steps[i]];
      Team alone(1, context_.stop);
      const int64_t end = search.work() + kTurn;
      while (search.work() < end && !search.tree().exhausted()) search.Advance(gap, alone);
    });
  }
  bool found = false;
  for (size_t i = 0; i < steps.size(); ++i)
    found = found || searches_[steps[i]]->tree().best().cost < before[i];
  if (!found) return;
  Layouts layouts = heuristics_.best().layouts;
  for (int s = 0; s < steps_.size(); ++s) {
    if (!searches_[s] || !searches_[s]->tree().best().feasible()) continue;
    Layout layout = searches_[s]->tree().best();
    layout.Settle(steps_[s]);
    layouts[s] = std::make_shared<Layout>(std::move(layout));
  }
  if (!fleet_.linked() || StepWork() < next_polish_)
    return static_cast<void>(heuristics_.Offer(layouts));
  const int64_t work = fleet_.work();
  if (heuristics_.Polish(std::move(layouts))) heuristics_.Polish(heuristics_.best().layouts);
  next_polish_ = StepWork() + 4 * (fleet_.work() - work);
}

double FleetSearch::BoundOfSteps() const {
  SafeSum total = origins_;
  for (const auto& search : searches_) total += SafeSum(search->tree().bound(), 0);
  return fleet_.ObjectiveBound(total.Lower() * fleet_.scale());
}

int64_t FleetSearch::StepWork() const {
  int64_t work = 0;
  for (const auto& search : searches_) work += search ? search->work() : 0;
  return work;
}

bool FleetSearch::SplittingWouldDo() const {
  if (heuristics_.splitting_would_do()) return true;
  const Layouts& layouts = heuristics_.best().layouts;
  bool all = !layouts.empty() && (!fleet_.linked() || fleet_.all_moves_legal());
  for (int s = 0; s < layouts.size() && all; ++s) {
    all = layouts[s]->splits || layouts[s]->feasible() ||
          (searches_[s] && searches_[s]->tree().splitting_would_do());
  }
  return all;
}

Layouts FleetSearch::Complete(const k_median::Plan& unlimited) {
  k_median::SiteLists ranked(steps_.size());
  team_.ForEach(ranked.size(), [&](int s, int /*member*/) {
    const std::vector<int> sites = k_median::Working(unlimited[fleet_.LayerOf(s)]);
    ranked[s] =
        SpreadByLoad(steps_[s], TakeSites(steps_[s], sites, *steps_[s].count), context_.stop);
  });
  return heuristics_.Complete(ranked);
}

void FleetSearch::Run() {
  if (const auto hint = incumbent_.result().plan)
    heuristics_.Offer(ToLayouts(fleet_, hint->solution));
  // With moves, a draft may take long.
  const auto early = [&](const k_median::Plan& plan) {
    if (fleet_.linked() && !incumbent_.result().plan) heuristics_.Offer(Complete(plan));
  };
  const k_median::Draft draft = k_median::DraftWithoutLimits(
      index_, early, [&](double bound) { incumbent_.OfferBound(bound); }, context_.seed, team_);
  if (draft.infeasibility) return incumbent_.ProveInfeasible(*draft.infeasibility);
  heuristics_.Polish(Complete(draft.plan));
  const bool planned = std::ranges::all_of(heuristics_.best().layouts, &Layout::feasible);
  if (!planned && !FindLayouts(StartRelaxation(draft))) return;

  k_median::Tree tree(
      fleet_, heuristics_, [&](double /*best*/) { return incumbent_.Cutoff(); },
      [&](double bound) { incumbent_.OfferBound(bound); }, StartRelaxation(draft), team_);
  while (tree.at_root()) tree.Advance();
  while (!tree.complete() && !fleet_.Feasible(heuristics_.best_cost())) tree.Advance();
  if (!fleet_.Feasible(heuristics_.best_cost())) {
    if (!heuristics_.undecided()) incumbent_.ProveInfeasible(ExplainMoves());
    return;
  }
  context_.stop.Check();
  Decompose(tree.root());
  double lead = 0;  // The work by which the steps are ahead of their share.
  for (std::vector<int> open = OpenSteps();; open = OpenSteps()) {
    const bool branches = fleet_.linked() && !tree.complete();
    if (open.empty() && !branches) return;
    const double share = BoundOfSteps() > tree.bound() ? kLead : 1 / kLead;
    const bool trees_turn = branches && (open.empty() || lead > 0);
    const int64_t before = StepWork() + fleet_.work();
    trees_turn ? tree.Advance() : AdvanceSteps(std::move(open));
    lead += (StepWork() + fleet_.work() - before + 1) * (trees_turn ? -share : 1);
    incumbent_.OfferBound(BoundOfSteps());
    context_.stop.Check();
  }
}

}  // namespace

void SearchFleet(const SolveContext& context, const k_median::ClientIndex& index,
                 std::span<const StepModel> steps, Team& team, bool& splitting_would_do) {
  FleetSearch search(context, index, steps, team);
  const absl::Cleanup report = [&] { splitting_would_do = search.SplittingWouldDo(); };
  search.Run();
}

}  // namespace relocus::capacitated
