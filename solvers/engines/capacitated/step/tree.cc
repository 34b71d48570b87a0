#include "solvers/engines/capacitated/step/tree.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/uniform.h"
#include "solvers/engines/capacitated/step/branching.h"
#include "solvers/engines/capacitated/step/rounding.h"

namespace relocus::capacitated {
namespace {

constexpr int kRootSteps = 60;
constexpr int kMostRootRounds = 300;
// Branching begins once three rounds close less than this share of the gap, with steps this short.
constexpr double kStalled = 0.03;
constexpr double kSettledStep = 0.003;
constexpr int kNodeSteps = 30;
constexpr int kMostNodeRounds = 6;
constexpr double kNodeStalled = 0.3;
constexpr double kChildStep = 0.3;
// Visits are made in batches, as far as memory for their lists of clients allows.
constexpr int kVisitsPerThread = 3;
constexpr int64_t kListBytes = 128 << 20;
// The share of the work that goes into plans.
constexpr double kPlanning = 0.2;
// A plan is improved if it costs at most this share more than the best.
constexpr double kPromising = 0.02;
// The share of the undecided facilities that a dive opens at a time.
constexpr double kDiveShare = 0.15;
constexpr size_t kMostTried = 1 << 20;

double Less(double cost, TargetGap gap) {
  return cost - 0.999 * std::max(gap.relative * cost, gap.absolute);
}

// After a change to the node, its multipliers have far to go again.
void LengthenSteps(Node& node) {
  DualState duals = *node.duals;
  duals.step = std::max(duals.step, kChildStep);
  node.duals = std::make_shared<DualState>(std::move(duals));
}

uint64_t Fingerprint(std::span<const int> sites) {
  uint64_t sum = 0;
  for (const int site : sites) {
    const uint64_t mixed = (site + 1) * 0x9E3779B97F4A7C15;
    sum += (mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9;
  }
  return sum;
}

}  // namespace

struct Tree::Visit {
  Node node;
  Ascent& ascent;
  Planner planner;
  int64_t ascent_work = 0;  // Before the visit.
  bool plans = false;
  Layout best;
  bool splitting_would_do = false;
  std::vector<uint64_t> tried;
  double closed = kInfinity;  // A bound on the plans that it set aside.
  std::vector<Node> children;

  void Offer(Layout layout) {
    if (layout.cost < best.cost) best = std::move(layout);
  }
  void Ascend(double cutoff, int steps) {
    closed = std::min(closed, ascent.Run(node, cutoff, steps));
    Offer(std::move(ascent.plan()));
  }
};

Tree::Tree(const StepModel& model, std::vector<double> multipliers, int64_t most_bytes,
           uint64_t seed, Stop& stop)
    : model_(model),
      stop_(stop),
      random_(seed),
      root_{.choices = model.choices,
            .duals = std::make_shared<DualState>(DualState{std::move(multipliers)})},
      nodes_({.most_bytes = most_bytes, .dive_when_full = true, .newest_first = true}),
      pseudocosts_(model.site_count()) {}

bool Tree::Offer(Layout layout) {
  splitting_would_do_ = splitting_would_do_ || layout.splits;
  if (!(layout.cost < best_.cost)) return false;
  best_ = std::move(layout);
  return true;
}

double Tree::Cutoff(TargetGap gap, const Visit& visit) const {
  const double best = std::min(best_.cost, visit.best.cost);
  return best < kInfinity ? Less(best, gap) : model_.dearest;
}

int Tree::Affordable(int visits) const {
  return std::clamp<int64_t>(kListBytes / (list_bytes_ + 1), 1, visits);
}

Tree::Visit Tree::StartVisit(Node node, int member) {
  while (ascents_.size() <= member) ascents_.push_back(std::make_unique<Ascent>(model_, stop_));
  return {std::move(node), *ascents_[member],
          Planner(model_, random_(), stop_, /*persist=*/!best_.feasible()),
          ascents_[member]->work(), planning_work_ <= kPlanning * work_ || !best_.feasible()};
}

void Tree::Finish(Visit& visit) {
  Offer(std::move(visit.best));
  splitting_would_do_ = splitting_would_do_ || visit.splitting_would_do;
  if (tried_.size() > kMostTried) tried_.clear();
  tried_.insert(visit.tried.begin(), visit.tried.end());
  nodes_.Close(visit.closed);
  pseudocosts_.Learn(visit.node, best_.cost);
  for (Node& child : visit.children) {
    const int64_t bytes = 200 + 6 * model_.client_count() + 5 * model_.site_count() +
                          sizeof(Decision) * child.decisions.size();
    // Without a plan, bounds say little of where to find one, so the search is depth-first.
    nodes_.Push(best_.feasible() ? child.bound : std::min(child.bound, root_.bound), child, bytes);
  }
  planning_work_ += visit.planner.work();
  work_ += visit.planner.work() + visit.ascent.work() - visit.ascent_work + 2000;
}

void Tree::Try(std::vector<int> sites, Visit& visit) const {
  const uint64_t fingerprint = Fingerprint(sites);
  if (model_.count && sites.size() != *model_.count) return;
  if (tried_.contains(fingerprint) || std::ranges::count(visit.tried, fingerprint) > 0) return;
  visit.tried.push_back(fingerprint);
  const double best = std::min(best_.cost, visit.best.cost);
  Layout layout = visit.planner.Assign(std::move(sites), {}, best + kPromising * std::abs(best));
  visit.splitting_would_do = visit.splitting_would_do || layout.splits;
  visit.planner.Alternate(layout, root_.bound);
  visit.Offer(std::move(layout));
}

std::vector<int> Tree::Rank(Visit& visit) const {
  const Node& node = visit.node;
  std::vector<Opening> openings;
  for (int i = 0; i < model_.site_count(); ++i) {
    const double open = node.choices[i] == Choice::kOpen ? 1 : node.duals->openings[i];
    if (node.choices[i] != Choice::kClosed && open > 0.002)
      openings.push_back({i, open, node.choices[i] == Choice::kOpen ? 10 : open});
  }
  return RankOpenings(model_, node.duals->multipliers, openings, visit.planner.random(), stop_);
}

void Tree::Round(Visit& visit) const {
  const std::vector<int> ranked = Rank(visit);
  double open = Uniform(visit.planner.random());
  for (const int site : ranked) open += visit.node.duals->openings[site];
  size_t count = model_.count.value_or(open);
  Try(TakeSites(model_, ranked, count), visit);
  // More sites make it easier.
  for (size_t more = 1;
       !model_.count && !best_.feasible() && !visit.best.feasible() && count < model_.site_count();
       more *= 2)
    Try(TakeSites(model_, ranked, count += more), visit);
}

void Tree::AdvanceRoot(TargetGap gap) {
  Visit visit = StartVisit(root_, 0);
  visit.Ascend(Cutoff(gap, visit), kRootSteps);
  root_ = visit.node;
  list_bytes_ = visit.ascent.bytes();
  std::vector<double>& bounds = root_bounds_;
  bounds.push_back(root_.bound);
  const auto closed = [&] { return root_.bound >= Cutoff(gap, visit); };
  const double left = std::min(Cutoff(gap, visit) - root_.bound, 0.05 * std::abs(root_.bound));
  const bool stalled = bounds.size() > kMostRootRounds ||
                       (bounds.size() > 3 && root_.bound - bounds.end()[-4] <= kStalled * left &&
                        (root_.duals->step < kSettledStep || visit.ascent.solved()));
  if (!closed() && (visit.plans || stalled) && !visit.ascent.sites().empty()) Round(visit);
  if (closed()) {
    visit.closed = std::min(visit.closed, root_.bound);
  } else if (stalled) {
    visit.children.push_back(root_);
  }
  at_root_ = !closed() && !stalled;
  Finish(visit);
}

// The transport's multipliers are the best for split demand, and a good start for whole.
void Tree::SolveShares(const std::vector<int>& sites, TargetGap gap, Visit& visit) const {
  Node& node = visit.node;
  if (model_.count && sites.size() != *model_.count)
    return static_cast<void>(node.bound = kInfinity);
  const Transport transport = SolveTransport(model_, sites, {}, stop_);
  if (transport.refuted) return static_cast<void>(node.bound = kInfinity);
  if (transport.cost == kInfinity) return;
  Layout layout = visit.planner.Assign(sites, std::span(transport.prices).first(sites.size()),
                                       Cutoff({}, visit));
  visit.splitting_would_do = true;
  visit.Offer(std::move(layout));
  const std::shared_ptr<const DualState> inherited = node.duals;
  const auto bound_at = [&](std::vector<double> multipliers) {
    if (multipliers.empty()) return;
    node.duals = std::make_shared<DualState>(DualState{std::move(multipliers)});
    visit.Ascend(Cutoff(gap, visit), 1);
  };
  bound_at(transport.Multipliers(model_));
  // Where the limits are met exactly, many prices are optimal, and some lose much to the tolerance.
  if (model_.split && node.bound < Cutoff(gap, visit))
    bound_at(MultipliersForProofs(model_, sites, stop_));
  node.duals = inherited;
}

void Tree::Solve(TargetGap gap, Visit& visit) const {
  Node& node = visit.node;
  const auto closed = [&] { return node.bound >= Cutoff(gap, visit); };
  const std::optional<std::vector<int>> sites = DecidedSites(model_, node);
  const bool shares = sites && (model_.split || node.decisions.empty());
  if (shares) SolveShares(*sites, gap, visit);
  if (closed() || (shares && model_.split)) {
    visit.closed = std::min(visit.closed, node.bound);
    return;
  }
  LengthenSteps(node);
  for (int round = 0; round < kMostNodeRounds && !closed(); ++round) {
    const double before = node.bound;
    visit.Ascend(Cutoff(gap, visit), kNodeSteps);
    if (node.bound - before <= kNodeStalled * (Cutoff(gap, visit) - node.bound)) break;
  }
  if (!closed() && visit.plans) {
    visit.planner.random()() % 2 == 0 ? Try(visit.ascent.sites(), visit) : Round(visit);
  }
  closed() ? static_cast<void>(visit.closed = std::min(visit.closed, node.bound)) : Branch(visit);
}

void Tree::Branch(Visit& visit) const {
  const Node& node = visit.node;
  const bool regional = model_.count && !DecidedSites(model_, node);
  if (const auto region = regional ? ChooseRegion(model_, node) : std::nullopt) {
    visit.children = {Child(node, Opposite(*region)), Child(node, *region)};
  } else if (const auto branching =
                 ChooseBranching(model_, node, pseudocosts_, visit.ascent.MostInDoubt())) {
    for (const bool yes : {false, true}) visit.children.push_back(Child(node, *branching, yes));
  } else if (model_.split) {
    visit.children.emplace_back(node).origin = {};  // Its next visit solves the transport.
  } else if (!model_.count || DecidedSites(model_, node)->size() == *model_.count) {
    auto [layout, bound] = DecidedPlan(model_, node);
    visit.Offer(std::move(layout));
    visit.closed = std::min(visit.closed, std::max(bound, node.bound));
  }
}

void Tree::Advance(TargetGap gap, Team& team) {
  if (at_root_) return AdvanceRoot(gap);
  if (best_.feasible()) nodes_.Prune(Less(best_.cost, gap));
  std::vector<Visit> visits;
  const int batch = Affordable(team.size() > 1 ? kVisitsPerThread * team.size() : 1);
  while (!nodes_.empty() && visits.size() < batch)
    visits.push_back(StartVisit(nodes_.Pop().node, visits.size()));
  team.ForEachLong(visits.size(), [&](int v, int /*member*/) { Solve(gap, visits[v]); });
  for (Visit& visit : visits) Finish(visit);
}

void Tree::DiveOnce(Visit& visit) const {
  Node& node = visit.node;
  for (bool first = true; !DecidedSites(model_, node); first = false) {
    const std::vector<float>& openings = node.duals->openings;
    double undecided = 0;
    for (int i = 0; i < openings.size(); ++i)
      undecided += node.choices[i] == Choice::kFree && openings[i] < 0.95 ? openings[i] : 0;
    if (!first && undecided < 0.5) break;
    int room = model_.count.value_or(model_.site_count()) -
               std::ranges::count(node.choices, Choice::kOpen);
    int wanted = std::ceil(kDiveShare * undecided);
    const int before = room;
    for (const int site : Rank(visit)) {
      if (node.choices[site] != Choice::kFree || room == 0 ||
          (openings[site] < 0.95 && wanted-- <= 0))
        continue;
      node.choices[site] = Choice::kOpen;
      --room;
    }
    if (room == before) break;
    LengthenSteps(node);
    // Going by the best plan, it would stop before it has one that the search could improve.
    const double cutoff = Cutoff({}, visit);
    visit.Ascend(cutoff + 0.5 * (cutoff - root_.bound), kRootSteps);
    if (node.bound == kInfinity) return;
  }
  Round(visit);
}

void Tree::Dive(Team& team) {
  std::vector<Visit> visits;
  visits.reserve(team.size());
  for (int member = 0; member < Affordable(team.size()); ++member)
    visits.push_back(StartVisit(root_, member));
  team.ForEachLong(visits.size(), [&](int v, int /*member*/) { DiveOnce(visits[v]); });
  for (Visit& visit : visits) {
    visit.closed = kInfinity;
    Finish(visit);
  }
}

}  // namespace relocus::capacitated
