#include "solvers/engines/covering/fewest/search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/base/select.h"
#include "solvers/engines/covering/fewest/dominance.h"
#include "solvers/engines/covering/fewest/local_search.h"
#include "solvers/engines/covering/fewest/out_of_reach.h"
#include "solvers/engines/covering/fewest/tree.h"
#include "solvers/engines/shared/turns.h"
#include "solvers/model/problem.h"
#include "solvers/space/places.h"

namespace relocus::covering::fewest {
namespace {

// The core of a local search has so many times the sites that are open in part, and enough more
// that each group has the second number of them.
constexpr double kCoreTimes = 2;
constexpr int kLeastChoices = 3;

// A cost of which every site's is a whole multiple, or 0.
double UnitOf(std::span<const double> costs) {
  const double most = std::ranges::max(costs);
  if (std::ranges::all_of(costs, [&](double cost) { return cost == most || cost == 0; }))
    return most;
  int64_t unit = 0;
  for (const double cost : costs) {
    if (cost != std::floor(cost)) return 0;
    unit = std::gcd(unit, static_cast<int64_t>(cost));
  }
  return unit;
}

// The local search and the tree, side by side. Costs are in units, where there is one.
class Search {
 public:
  Search(const SolveContext& context, const StepReach& step, Stop& stop)
      : context_(context),
        problem_(std::get<FewestSites>(context.instance.problem)),
        stop_(stop),
        whole_{step.reach,
               {},
               Numbers(step.reach.site_count()),
               step.demands,
               problem_.share.has_value()} {
    for (const int site : whole_.sites)
      whole_.costs.push_back(Pick(problem_.opening_costs, site, 1.0));
    unit_ = UnitOf(whole_.costs);
    for (double& cost : whole_.costs) cost /= unit_ > 0 ? unit_ : 1;
    if (!whole_.partial) std::ranges::fill(whole_.demands, 1);
    // Sums in another order than the evaluator's may differ from it, unless they are whole. So
    // plans reach a little more than they must, and bounds ask for a little less.
    const double asked = problem_.share.value_or(0) * context.instance.steps[0].total_demand();
    const bool exact = step.whole && asked < 1e15;
    whole_.needed =
        exact ? std::ceil(asked * (1 - kShareTolerance)) : asked * (1 - kShareTolerance / 2);
    least_needed_ = exact ? whole_.needed : asked * (1 - 2 * kShareTolerance);
  }

  void Run() {
    Cover rest = whole_;
    rest.needed = least_needed_;
    std::vector<Choice> choices(rest.costs.size(), Choice::kFree);
    for (const int site : rest.sites)
      choices[site] = rest.costs[site] == 0 ? Choice::kOpen : Choice::kFree;
    for (const uint32_t site : problem_.required_sites) choices[site] = Choice::kOpen;
    rest = Narrow(rest, choices).value().cover;
    Offer(rest.opened);
    Tree tree(DropDominated(std::move(rest), stop_), Best(), stop_);
    Team team(std::min(context_.threads, 2), stop_);
    bool settled = false;  // Whether the search has the core of the finished root.
    for (int64_t work = kFirstTurnWork; !tree.complete(); work = NextTurnWork(work)) {
      const Cover& root = tree.root().cover;
      if (!settled && !root.done()) StartSearch(tree.root());
      settled = !tree.at_root();
      const double cutoff = Cutoff();
      const double limit = (unit_ > 0 ? Best() - 0.5 : Best() * (1 - 1e-9)) - root.paid;
      std::array<std::optional<std::vector<int>>, 2> found;
      team.ForEach(2, [&](int lane, int /*member*/) {
        if (lane == 0) found[0] = tree.Run(cutoff, work);
        if (lane == 1 && search_) found[1] = search_->Run(limit, work);
      });
      if (found[0]) Offer(*found[0]);
      if (found[1]) {
        std::vector<int> plan = Select(root.sites, Select(core_, *found[1]));
        plan.insert(plan.end(), root.opened.begin(), root.opened.end());
        Offer(std::move(plan));
      }
      const double bound = std::min(tree.bound(), Best());
      context_.incumbent.OfferBound(unit_ > 0 ? std::ceil(bound) * unit_ : bound);
    }
  }

 private:
  double Best() const {
    const double objective = context_.incumbent.objective();
    return unit_ > 0 ? std::round(objective / unit_) : objective;
  }

  double Cutoff() const {
    const double cutoff = context_.incumbent.Cutoff();
    return unit_ > 0 ? std::nextafter(std::min(std::ceil(cutoff / unit_), Best()) - 1, kInfinity)
                     : cutoff;
  }

  void Offer(std::vector<int> sites) {
    sites = Complete(whole_, std::move(sites), problem_.required_sites, stop_);
    double cost = 0;
    for (const int site : sites) cost += whole_.costs[site];
    if (cost >= Best()) return;
    Solution plan{{{{sites.begin(), sites.end()}}}};
    AssignNearest(context_.instance, context_.distances, plan, context_.stop);
    context_.incumbent.OfferPlan(std::move(plan));
  }

  void StartSearch(const Tree::State& root) {
    const Cover& cover = root.cover;
    core_ = CoreSites(cover.reach, root.relaxation, root.pricing, kCoreTimes,
                      cover.partial ? 1 : kLeastChoices, stop_);
    search_.reset();
    Task task{Condense(cover.reach, core_, cover.demands, kMostEntries, stop_),
              Select(cover.costs, core_), cover.needed};
    for (int i = 0; i < core_.size(); ++i) {
      if (root.relaxation.open[core_[i]] > 0.5) task.start.push_back(i);
    }
    search_ =
        (cover.partial ? PricedAnnealing : RowWeighting)(std::move(task), context_.seed, stop_);
  }

  const SolveContext& context_;
  const FewestSites& problem_;
  Stop& stop_;
  Cover whole_;
  double unit_ = 0;
  double least_needed_ = 0;
  std::vector<int> core_;  // The sites of the root that the search has.
  std::unique_ptr<LocalSearch> search_;
};

}  // namespace

void SearchFewest(const SolveContext& context, const StepReach& step, Stop& stop) {
  if (std::optional<Violation> why =
          FindOutOfReach(context.instance, context.distances, step.beyond))
    return context.incumbent.ProveInfeasible(*std::move(why));
  Search(context, step, stop).Run();
}

}  // namespace relocus::covering::fewest
