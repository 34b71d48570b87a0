#include "solvers/engines/facility_location/by_parts.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "solvers/engines/facility_location/branch_and_bound.h"
#include "solvers/engines/facility_location/parts.h"
#include "solvers/engines/facility_location/router.h"
#include "solvers/math/safe_sum.h"

namespace relocus::facility_location {
namespace {

constexpr int kMostNodesPerTurn = 32;
// With a larger share of the clients in one part, there is too little to gain.
constexpr double kLargestPart = 0.9;
// As a share of the gap that the root left.
constexpr double kNegligible = 0.03;
// The pairs that the parts may have to write out.
constexpr double kMostListed = 1e7;

// What only a part that is not yet done needs.
struct Work {
  Work(const Part& part, const Solution& start, const SolveContext& context, Team* shared)
      : instance(PartAlone(context.instance, context.distances, part, context.stop)),
        alone(1, context.stop),
        team(shared != nullptr ? *shared : alone),
        model(instance, context.distances, team),
        incumbent(instance, context.distances, unheeded, {context.incumbent.target_gap()},
                  nullptr) {
    incumbent.OfferPlan(start);
    const double share = 1.0 * part.clients.size() / context.instance.steps[0].clients.size();
    tree = MakeTree(model, incumbent, context.seed, share, team);
  }

  const Instance instance;
  Team alone;
  Team& team;
  const Model model;
  Stop unheeded;
  Incumbent incumbent;
  std::unique_ptr<Tree> tree;
};

struct PartSearch {
  void Advance(int nodes, const SolveContext& context, Team* shared) {
    if (!work) work = std::make_unique<Work>(part, plan, context, shared);
    for (; nodes > 0 && !done; --nodes) done = !work->tree->Advance();
    const Result& result = work->incumbent.result();
    bound = result.lower_bound;
    if (result.plan->solution != plan) {
      plan = result.plan->solution;
      improved = true;
    }
    if (done) work.reset();
  }

  Part part;
  Solution plan;
  double bound = 0;
  std::unique_ptr<Work> work;
  bool improved = false;  // Since the last report.
  bool done = false;
};

// Those that took the stand-in find their way among what the others have opened.
Solution JoinPlans(const Model& model, const std::vector<PartSearch>& searches, Stop& stop) {
  std::vector<std::vector<int>> sites(model.step_count(),
                                      std::vector<int>(model.client_count(), kNone));
  for (const PartSearch& search : searches) AssignPart(search.plan, search.part, sites);
  Plan plan(model);
  for (int v = 0; v < model.visit_count(); ++v) {
    const int t = model.step_of(v);
    if (model.client(v) != kNone && sites[t][model.client(v)] != kNone)
      plan.Set(v, model.SlotAt(t, sites[t][model.client(v)]));
  }
  Router router(model);
  for (int v = 0; v < model.visit_count(); ++v) {
    if (model.client(v) == kNone || plan.at(v) != kNone) continue;
    stop.Check();
    router.Route(plan, v, [&](int visit, std::vector<int>& slots) {
      const std::span<const int> open = plan.open_slots(model.step_of(visit));
      slots.insert(slots.end(), open.begin(), open.end());
    });
  }
  return model.ToSolution(plan.at());
}

void Report(const Model& model, std::vector<PartSearch>& searches, const SolveContext& context) {
  SafeSum bound;
  bool improved = false;
  for (PartSearch& search : searches) {
    bound += SafeSum(search.bound, 0);
    improved |= std::exchange(search.improved, false);
  }
  if (improved) context.incumbent.OfferPlan(JoinPlans(model, searches, context.stop));
  context.incumbent.OfferBound(bound.Lower());
}

}  // namespace

void SearchByParts(const Model& model, const SolveContext& context, Team& team) {
  const std::shared_ptr<const CheckedPlan> start = context.incumbent.result().plan;
  std::vector<PartSearch> searches;
  double listed = 0;
  const double gap = start->objective() - context.incumbent.result().lower_bound;
  for (Part& part : FindParts(model, start->solution, kNegligible * gap, context.stop)) {
    if (part.clients.size() > kLargestPart * model.client_count()) return;
    for (const Step& step : context.instance.steps) {
      if (!step.pairs && (step.has_table() || !part.exits.empty()))
        listed += 1.0 * part.clients.size() * part.sites.size();
    }
    Solution plan = PlanOfPart(start->solution, part);
    searches.push_back({std::move(part), std::move(plan)});
  }
  if (searches.size() < 2 || listed > kMostListed) return;
  // A part with most of the clients gets all threads.
  const auto large = [&](const PartSearch& search) {
    return 2 * search.part.clients.size() > context.instance.steps[0].clients.size();
  };
  for (int nodes = 1; !std::ranges::all_of(searches, &PartSearch::done);
       nodes = std::min(2 * nodes, kMostNodesPerTurn)) {
    std::vector<PartSearch*> small;
    for (PartSearch& search : searches) {
      if (search.done) continue;
      large(search) ? search.Advance(nodes, context, &team) : small.push_back(&search);
    }
    team.ForEachLong(small.size(),
                     [&](int i, int /*member*/) { small[i]->Advance(nodes, context, nullptr); });
    Report(model, searches, context);
  }
}

}  // namespace relocus::facility_location
