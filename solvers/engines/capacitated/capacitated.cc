#include "solvers/engines/capacitated/capacitated.h"

#include <algorithm>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "solvers/engines/capacitated/fleet/search.h"
#include "solvers/engines/capacitated/obstacles.h"
#include "solvers/engines/capacitated/step/search.h"
#include "solvers/math/safe_sum.h"

namespace relocus::capacitated {
namespace {

// Below this many pairs of a client and a site, sharing a loop takes longer than running it.
constexpr double kPairsWorthSharing = 20'000;

// What each client pays at its best site, if that is filled as far as it can be.
std::vector<double> FirstMultipliers(const StepModel& model, Stop& stop) {
  std::vector<double> multipliers(model.client_count(), model.dearest);
  ColumnScratch scratch;
  for (int i = 0; i < model.site_count(); ++i) {
    if (model.choices[i] == Choice::kClosed) continue;
    stop.Check();
    const Column column = model.table->Of(i, scratch);
    const double most = model.rooms[i].most;
    for (size_t c = 0; c < column.size(); ++c) {
      const int j = column.clients[c];
      const double share = most > model.sizes[j] ? model.sizes[j] / most : 1;
      multipliers[j] = std::min(multipliers[j], column.costs[c] + share * model.opening[i]);
    }
  }
  return multipliers;
}

void SearchWarehouses(const SolveContext& context, const StepModel& model, Team& team,
                      bool& splitting_would_do) {
  Incumbent& incumbent = context.incumbent;
  const Step& step = context.instance.steps[0];
  StepSearch search(model, FirstMultipliers(model, context.stop), kNodeBytes, context.seed,
                    context.stop);
  const Tree& tree = search.tree();
  if (const auto hint = incumbent.result().plan)
    search.Offer(ReadLayout(model, step, hint->solution.steps[0]));
  for (double offered = tree.best().cost; !tree.exhausted(); context.stop.Check()) {
    search.Advance({incumbent.target_gap()}, team);
    splitting_would_do = tree.splitting_would_do();
    if (tree.best().cost < offered) {
      offered = tree.best().cost;
      StepSolution plan{{tree.best().sites.begin(), tree.best().sites.end()}};
      std::ranges::sort(plan.facilities);
      WriteAssignment(model, step, tree.best(), plan);
      incumbent.OfferPlan({{std::move(plan)}});
    }
    if (tree.refuted())
      return incumbent.ProveInfeasible(
          ExplainRefutation(context.instance, 0, model, splitting_would_do));
    // A cost is a product, and the evaluator adds them in its own order.
    const double roundings = model.integral ? 0 : model.client_count() + model.site_count() + 8.0;
    incumbent.OfferBound(SafeSum(tree.bound(), roundings).Lower());
  }
}

void Search(const SolveContext& context) {
  const Instance& instance = context.instance;
  Incumbent& incumbent = context.incumbent;
  bool splitting_would_do = false;
  const absl::Cleanup explain = [&] {
    if (incumbent.result().outcome() != Outcome::kUnknown || SplitsDemand(instance.problem)) return;
    incumbent.Warn(
        std::string("no assignment of whole clients within the limits was found, and none was "
                    "ruled out; ") +
        (splitting_would_do ? "under split_demand there is a plan"
                            : "whether there is a plan under split_demand is not known either"));
  };
  Team team(context.threads, context.stop);
  const k_median::ClientIndex index(instance, context.distances, team);
  std::vector<StepModel> steps(instance.steps.size());
  team.ForEach(steps.size(), [&](int s, int /*member*/) { steps[s] = ModelOfStep(index, s); });
  if (std::optional<Violation> why = FindObstacle(instance, steps, context.stop))
    return incumbent.ProveInfeasible(*std::move(why));
  team.set_alone(SizeOf(instance).pairs < kPairsWorthSharing);
  FleetOf(instance.problem) ? SearchFleet(context, index, steps, team, splitting_would_do)
                            : SearchWarehouses(context, steps[0], team, splitting_would_do);
}

class Router final : public Solver {
 public:
  explicit Router(std::shared_ptr<const Solver> unlimited) : unlimited_(std::move(unlimited)) {}

  SolverInfo info() const override {
    SolverInfo info = unlimited_->info();
    info.honours.emplace_back("capacities");
    return info;
  }
  absl::Status Supports(const Instance& instance) const override {
    return unlimited_->Supports(instance);
  }
  void Solve(const SolveContext& context) const override {
    CapacitiesOf(context.instance.problem) != nullptr ? Search(context)
                                                      : unlimited_->Solve(context);
  }

 private:
  const std::shared_ptr<const Solver> unlimited_;
};

}  // namespace

std::shared_ptr<const Solver> WithCapacities(std::shared_ptr<const Solver> unlimited) {
  return std::make_shared<Router>(std::move(unlimited));
}

}  // namespace relocus::capacitated
