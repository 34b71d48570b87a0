#include "solvers/engines/capacitated/fleet/heuristics.h"

#include <algorithm>

#include "solvers/engines/capacitated/step/rounding.h"
#include "solvers/engines/capacitated/step/tree.h"

namespace relocus::capacitated {
namespace {

constexpr int kMostPasses = 12;
// Polishing ends once a pass gains less than this share of the gap.
constexpr double kLeastGain = 0.01;
// For the assignment to given sites: the rounds and nodes of its tree, and that tree's memory.
constexpr int kMostAdvances = 3000;
constexpr int64_t kTreeBytes = 32 << 20;
constexpr int64_t kMostKeptPieces = 1 << 20;

}  // namespace

FleetHeuristics::FleetHeuristics(const FleetModel& fleet, Incumbent& incumbent, uint64_t seed,
                                 Team& team)
    : fleet_(fleet), incumbent_(incumbent), team_(team), random_(seed) {
  for (const StepModel& step : fleet.steps()) prices_.emplace_back(step.site_count());
}

bool FleetHeuristics::Keep(Schedule schedule) {
  const auto splits = [](const auto& layout) { return layout->splits || layout->feasible(); };
  if (fleet_.Feasible(schedule.routed.cost) && std::ranges::all_of(schedule.layouts, splits))
    splitting_would_do_ = true;
  if (!(schedule.cost < best_.cost)) return false;
  best_ = std::move(schedule);
  if (fleet_.Feasible(best_.cost)) incumbent_.OfferPlan(ToSolution(fleet_, best_));
  return true;
}

bool FleetHeuristics::Offer(const Layouts& layouts) {
  if (best_.layouts.empty()) return Keep(Join(fleet_, layouts, team_));
  if (!fleet_.Feasible(best_.cost)) Keep(Join(fleet_, layouts, team_));
  Layouts crossed = Cross(fleet_, best_.layouts, layouts, team_);
  return crossed != best_.layouts && Keep(Join(fleet_, std::move(crossed), team_));
}

Layout FleetHeuristics::Assign(int step, std::vector<int> sites, double cutoff, uint64_t seed) {
  Planner planner(fleet_.steps()[step], seed, fleet_.stop(),
                  /*persist=*/best_.layouts.empty() || !best_.layouts[step]->feasible());
  std::vector<double> prices;
  prices.reserve(sites.size());
  for (const int site : sites) prices.push_back(prices_[step][site]);
  Layout layout = planner.Assign(std::move(sites), prices, cutoff);
  for (size_t f = 0; f < layout.sites.size() && layout.splits; ++f)
    prices_[step][layout.sites[f]] = layout.prices[f];
  fleet_.work() += planner.work();
  return layout;
}

bool FleetHeuristics::Polish(Layouts layouts) {
  bool improved = !fleet_.Feasible(best_.cost) && Offer(layouts);
  if (!fleet_.linked()) {
    double total = 0;
    for (const auto& layout : layouts) total += layout->cost;
    const uint64_t seed = random_();
    team_.ForEachLong(layouts.size(), [&](int s, int /*member*/) {
      Layout layout = *layouts[s];
      const double bound = layout.cost * (total > 0 ? incumbent_.result().lower_bound / total : 0);
      Planner(fleet_.steps()[s], seed + s, fleet_.stop()).Alternate(layout, bound);
      layouts[s] = std::make_shared<Layout>(std::move(layout));
    });
    return Offer(layouts) || improved;
  }
  for (size_t s = 0; s < layouts.size(); ++s) {
    if (!layouts[s]->feasible()) layouts[s] = best_.layouts[s];
  }
  double last = kInfinity;
  for (int pass = 0; pass < kMostPasses && std::ranges::all_of(layouts, &Layout::feasible);
       ++pass) {
    const Schedule schedule = Join(fleet_, layouts, team_);
    const double gap = schedule.cost - incumbent_.result().lower_bound * fleet_.scale();
    if (last - schedule.cost <= kLeastGain * gap) break;
    last = schedule.cost;
    layouts = MoveWithClients(fleet_, schedule, team_);
    const uint64_t seed = random_();
    team_.ForEachLong(layouts.size(), [&](int s, int /*member*/) {
      fleet_.work() += 100 * layouts[s]->pieces.size();
      if (layouts[s] == schedule.layouts[s]) return;
      const Layout& moved = *layouts[s];
      for (size_t f = 0; f < moved.sites.size(); ++f) prices_[s][moved.sites[f]] = moved.prices[f];
      Layout next = Assign(s, moved.sites, moved.cost, seed + s);
      if (next.cost < moved.cost) layouts[s] = std::make_shared<Layout>(std::move(next));
    });
  }
  return Offer(layouts) || improved;
}

Layouts FleetHeuristics::Complete(const k_median::SiteLists& ranked) {
  Layouts layouts(ranked.size());
  const uint64_t seed = random_();
  k_median::SiteLists sites;
  for (int s = 0; s < ranked.size(); ++s)
    sites.push_back(TakeSites(fleet_.steps()[s], ranked[s], *fleet_.steps()[s].count));
  ShortenIllegalMoves(fleet_, sites);
  team_.ForEachLong(layouts.size(), [&](int s, int /*member*/) {
    layouts[s] = std::make_shared<Layout>(Assign(s, std::move(sites[s]), kInfinity, seed + s));
  });
  return layouts;
}

bool FleetHeuristics::Improve(const k_median::Relaxation& relaxation) {
  k_median::SiteLists ranked;
  std::vector<int> counts(relaxation.layers[0].sites.size(), 1);
  for (int s = 0; s < fleet_.steps().size(); ++s) {
    const int t = fleet_.LayerOf(s);
    const std::vector<k_median::CoreSite>& core = relaxation.layers[t].sites;
    const std::vector<double> wishes = k_median::Wishes(relaxation, t, counts);
    std::vector<Opening> openings;
    openings.reserve(core.size());
    for (size_t i = 0; i < core.size(); ++i)
      openings.push_back({core[i].site, core[i].open, wishes[i]});
    for (const int site : fleet_.layers()[t].existing) openings.push_back({site, 1, kMaxMagnitude});
    ranked.push_back(RankOpenings(fleet_.steps()[s], fleet_.Multipliers(relaxation, s), openings,
                                  random_, fleet_.stop()));
    const size_t taken = std::min<size_t>(*fleet_.steps()[s].count, ranked[s].size());
    const std::vector<int> chosen =
        k_median::Distinct({ranked[s].begin(), ranked[s].begin() + taken});
    counts.clear();
    for (const k_median::CoreSite& site : core)
      counts.push_back(std::ranges::binary_search(chosen, site.site));
  }
  const bool improved = Polish(Complete(ranked));
  if (improved && fleet_.linked()) Polish(best_.layouts);
  return improved;
}

const FleetHeuristics::Solved& FleetHeuristics::SolveStep(int step, const std::vector<int>& posts) {
  const auto [found, fresh] = solved_.try_emplace({step, posts});
  if (!fresh) return found->second;
  StepModel model = fleet_.steps()[step];
  std::ranges::replace(model.choices, Choice::kFree, Choice::kClosed);
  for (const int site : posts) model.choices[site] = Choice::kOpen;
  Layout layout = Assign(step, TakeSites(model, {}, *model.count), kInfinity, random_());
  Tree tree(model, GuessMultipliers(model, layout), kTreeBytes, random_(), fleet_.stop());
  tree.Offer(layout);
  Team alone(1, fleet_.stop());
  for (int i = 0; i < kMostAdvances && !tree.exhausted(); ++i)
    tree.Advance({0.5 * incumbent_.target_gap()}, alone);
  fleet_.work() += tree.work();
  if (tree.best().feasible()) layout = tree.best();
  solved_pieces_ += layout.pieces.size() + 2 * posts.size() + 20;
  found->second = {std::make_shared<Layout>(std::move(layout)),
                   tree.refuted() ? kInfinity : std::max(tree.bound(), 0.0)};
  return found->second;
}

double FleetHeuristics::OfferSites(k_median::Plan plan) {
  if (solved_pieces_ > kMostKeptPieces) {
    solved_.clear();
    solved_pieces_ = 0;
  }
  Layouts layouts;
  SafeSum bound;
  for (int s = 0; s < fleet_.steps().size(); ++s) {
    const Solved& solved = SolveStep(s, k_median::Distinct(plan[fleet_.LayerOf(s)]));
    if (solved.bound == kInfinity) return fleet_.forbidden();
    layouts.push_back(solved.layout);
    bound += SafeSum(solved.bound * fleet_.scale(), 0);
  }
  Schedule schedule = Join(fleet_, std::move(layouts), team_);
  bound += SafeSum(schedule.routed.cost, 0);
  undecided_ = undecided_ || (fleet_.Feasible(bound.Lower()) && !fleet_.Feasible(schedule.cost));
  Keep(std::move(schedule));
  return bound.Lower();
}

}  // namespace relocus::capacitated
