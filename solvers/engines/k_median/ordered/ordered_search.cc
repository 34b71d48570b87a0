#include "solvers/engines/k_median/ordered/ordered_search.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>

#include "solvers/base/uniform.h"
#include "solvers/check/evaluate.h"
#include "solvers/engines/k_median/branch_and_bound.h"
#include "solvers/engines/k_median/fleet/pricing.h"
#include "solvers/engines/k_median/ordered/choices.h"
#include "solvers/engines/k_median/ordered/step_bound.h"
#include "solvers/engines/k_median/ordered/threshold_tree.h"
#include "solvers/model/problem.h"

namespace relocus::k_median {
namespace {

constexpr int kMostTiersForPlans = 5;
constexpr int kMostTiersForBounds = 3;
constexpr int kMostSpreads = 40;
constexpr int kBriefRounds = 4;
constexpr double kDoubtfulSiteCosts = 0.5;
// Steps whose round closes less than this share of the gap do not keep the tree waiting.
constexpr double kSlowSteps = 0.05;
constexpr double kFinestGapOfSteps = 0.001;
// Once the bound can rise no further, the search ends after this many plans that gain nothing.
constexpr int kMostFailures = 30;

class OrderedSearch {
 public:
  OrderedSearch(const SolveContext& context, const Model& model, const std::vector<Ranks>& ranks,
                Team& team)
      : instance_(context.instance),
        incumbent_(context.incumbent),
        model_(model),
        ranks_(ranks),
        team_(team),
        random_(context.seed) {}

  void Run(Effort effort) {
    if (Proven()) return;
    // The first plan is far from the thresholds that suit the weights, and the site costs depend on
    // them.
    TryThresholds(1, 0, /*site_costs=*/nullptr);
    TryThresholds(0.85, 0, /*site_costs=*/nullptr);
    std::vector<std::vector<double>> site_costs;
    TryThresholds(1, 0, &site_costs);
    StartBounds(std::move(site_costs));
    for (int round = 0; !Proven() && (effort == Effort::kFull || round < kBriefRounds); ++round) {
      const double proven = sums_[0].bound();
      bool open = RefineSteps();
      const bool slow = sums_[0].bound() - proven < kSlowSteps * (incumbent_.Cutoff() - proven);
      if (spreads_left_ > 0) {
        TrySpread();
        open = true;
      }
      // The longer that plans have not improved, the more of the time goes to the bound.
      for (int i = 0;
           i <= std::min(failures_, 20) && (!open || (slow && spreads_left_ == 0)) && tree_; ++i)
        AdvanceTree();
      if (Proven() || (!open && !tree_ && failures_ >= kMostFailures)) return;
      const double before = best().objective();
      round % 2 == 0 && open ? TryWeakestBoxes()
                             : TryThresholds(1, 0.25 * Uniform(random_), /*site_costs=*/nullptr);
      failures_ = best().objective() < before ? 0 : failures_ + 1;
    }
  }

 private:
  const CheckedPlan& best() const { return *incumbent_.result().plan; }
  bool Proven() const { return incumbent_.result().gap() <= incumbent_.target_gap(); }
  int step_count() const { return ranks_.size(); }

  Profile ProfileOf(const Solution& solution, int t) const {
    model_.stop().Check();
    return {model_.distances(), instance_.steps[t], solution.steps[t]};
  }

  // Offers the best mix of the steps of `plan` and of the best plan.
  void Splice(Plan plan) {
    const Solution solution = ToSolution(model_, CostPlan(model_, std::move(plan), team_));
    const CheckedPlan other{solution, Evaluate(instance_, model_.distances(), solution)};
    Choices choices(step_count());
    for (int t = 0; t < step_count(); ++t) {
      for (const CheckedPlan* source : {&best(), &other}) {
        choices[t].push_back({SitesOf(model_, source->solution.steps[t]),
                              source->evaluation.steps[t].costs.service});
      }
    }
    incumbent_.OfferPlan(
        ToSolution(model_, CostPlan(model_, ChooseBest(model_, choices, team_).plan, team_)));
  }

  // Solves without branching, and uses the plans.
  SearchResult Explore(const Model& model) {
    const double gap = std::clamp(incumbent_.target_gap() / 4, 1e-4, 0.005);
    const Goal goal{
        .cutoff = [gap](double cost) { return cost * (1 - gap); },
        .on_plan = [&](const CostedPlan& plan) { incumbent_.OfferPlan(ToSolution(model, plan)); },
        .most_nodes = 0};
    const Solution start = best().solution;
    SearchResult result = Minimise(model, goal, &start, random_(), team_);
    Splice(result.best.plan);
    return result;
  }

  // With the best plan's own thresholds, every plan that is cheaper here is cheaper in truth.
  // Lower ones, by `factor` and a random share up to `jolt`, get the search out of its rut.
  void TryThresholds(double factor, double jolt, std::vector<std::vector<double>>* site_costs) {
    Costing costing;
    for (int t = 0; t < step_count(); ++t) {
      const Profile profile = ProfileOf(best().solution, t);
      const Ranks ranks = ranks_[t].Coarsened(profile, kMostTiersForPlans, 1e-4);
      const double shift = factor * (1 + jolt * (0.25 - 1.25 * Uniform(random_)));
      Box box;
      for (const Tier& tier : ranks.tiers)
        box.push_back(
            {shift * profile.Threshold(tier.count), shift * profile.Threshold(tier.count)});
      AddStep(ranks, box, costing);
    }
    const Model model(model_.index(), std::move(costing), team_);
    const SearchResult result = Explore(model);
    if (site_costs != nullptr && model.linked())
      *site_costs = SiteCostsOfMoves(model, result.root, team_);
  }

  void TryWeakestBoxes() {
    Costing costing;
    for (int t = 0; t < step_count(); ++t) {
      const Profile profile = ProfileOf(best().solution, t);
      Box box = sums_[0].step(t).weakest();
      for (size_t r = 0; r < box.size(); ++r) {
        const bool ends = box[r].low > 0 && box[r].high < kInfinity;
        box[r].low = box[r].high =
            ends ? (box[r].low + box[r].high) / 2 : profile.Threshold(coarse_[t].tiers[r].count);
      }
      AddStep(coarse_[t], box, costing);
    }
    Explore(Model(model_.index(), std::move(costing), team_));
  }

  // Any fixed way of giving the rank weights to the clients is a bound, and so is a mean of such
  // ways. The mean of those that the plans so far call for tends to the best.
  void TrySpread() {
    const StepValues& weights = RankWeightsOf(instance_.problem);
    const double share = 1 / (1 + 0.7 * (kMostSpreads - spreads_left_--));
    if (spread_.empty()) last_spread_plan_ = best().solution;
    spread_.resize(step_count());
    for (int t = 0; t < step_count(); ++t) {
      const std::vector<double> wanted =
          ProfileOf(last_spread_plan_, t).Spread(ValuesAt(weights, t));
      spread_[t].resize(wanted.size());
      for (size_t j = 0; j < wanted.size(); ++j)
        spread_[t][j] = (1 - share) * spread_[t][j] + share * wanted[j];
    }
    const Model model(model_.index(), {.factors = spread_}, team_);
    const SearchResult result = Explore(model);
    last_spread_plan_ = ToSolution(model, result.best);
    incumbent_.OfferBound(result.bound);
  }

  void StartBounds(std::vector<std::vector<double>> site_costs) {
    for (int t = 0; t < step_count(); ++t) {
      coarse_.push_back(ranks_[t].Coarsened(ProfileOf(best().solution, t), kMostTiersForBounds,
                                            incumbent_.target_gap() / 4));
    }
    // What the best plan pays in site costs beyond the least that any plan could.
    double excess = 0;
    const Plan plan = ToPlan(model_, best().solution);
    for (int t = model_.has_origins() ? 1 : 0; t < site_costs.size(); ++t) {
      const double least = std::ranges::min(site_costs[t]);
      for (const int site : plan[t]) excess += site == kNone ? 0 : site_costs[t][site] - least;
    }
    sums_.emplace_back(model_, coarse_, std::move(site_costs), team_);
    // Where a few clients decide the cost, site costs can be so far off that none at all do better.
    if (excess > kDoubtfulSiteCosts * best().objective())
      sums_.emplace_back(model_, coarse_, std::vector<std::vector<double>>(), team_);
    const bool many_tiers =
        std::ranges::any_of(ranks_, [](const Ranks& ranks) { return ranks.tiers.size() > 2; });
    spreads_left_ = many_tiers ? kMostSpreads : 0;
    tree_.emplace(model_.index(), coarse_, incumbent_);
  }

  // Leaves the best sum first. False if none can gain.
  bool RefineSteps() {
    bool open = false;
    for (StepBounds& sum : sums_) {
      open |=
          sum.Refine(best().solution, std::max(incumbent_.target_gap(), kFinestGapOfSteps), team_);
      incumbent_.OfferBound(sum.bound());
    }
    std::ranges::stable_sort(sums_, std::greater<>(), &StepBounds::bound);
    return open;
  }

  void AdvanceTree() {
    std::vector<Plan> plans = tree_->Advance(random_(), team_);
    incumbent_.OfferBound(tree_->bound());
    if (plans.empty()) tree_.reset();
    for (Plan& plan : plans) Splice(std::move(plan));
  }

  const Instance& instance_;
  Incumbent& incumbent_;
  const Model& model_;
  const std::vector<Ranks>& ranks_;
  Team& team_;
  std::mt19937_64 random_;
  int failures_ = 0;           // Plans in a row that gained nothing.
  std::vector<Ranks> coarse_;  // With few enough tiers to branch on.
  std::vector<StepBounds> sums_;
  std::optional<ThresholdTree> tree_;
  int spreads_left_ = 0;
  std::vector<std::vector<double>> spread_;
  Solution last_spread_plan_;
};

}  // namespace

void SearchThresholds(const SolveContext& context, const Model& model,
                      const std::vector<Ranks>& ranks, Effort effort, Team& team) {
  OrderedSearch(context, model, ranks, team).Run(effort);
}

void SearchOrdered(const SolveContext& context, const Model& model, const std::vector<Ranks>& ranks,
                   Effort effort, Team& team) {
  const std::optional<Choices> all = AllPlacements(model);
  if (!all) return SearchThresholds(context, model, ranks, effort, team);
  Chosen best = ChooseBest(model, *all, team);
  context.incumbent.OfferPlan(ToSolution(model, CostPlan(model, std::move(best.plan), team)));
  context.incumbent.OfferBound(best.objective);
}

}  // namespace relocus::k_median
