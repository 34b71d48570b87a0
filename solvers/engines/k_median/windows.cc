#include "solvers/engines/k_median/windows.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "solvers/engines/k_median/fleet/tree.h"
#include "solvers/engines/k_median/multipliers.h"
#include "solvers/engines/k_median/slices.h"

namespace relocus::k_median {
namespace {

// For all windows together.
constexpr double kMostMoves = 3e7;
constexpr int64_t kNodeBytes = int64_t{128} << 20;

template <typename Visit>
void ForEachClient(const Model& model, int t, const Visit& visit) {
  for (int b = model.layers()[t].blocks.begin; b < model.layers()[t].blocks.end; ++b) {
    const Block& block = model.index().blocks()[b];
    for (int lane = 0; lane < block.size; ++lane) visit(block.clients[lane], b, lane);
  }
}

// Takes the plans of the nodes whose relaxation is about whole, and charges them for their ends.
class WholeNodes final : public Heuristics {
 public:
  WholeNodes(const Model& model, Team& team) : model_(model), team_(team) {}

  double best_cost() const override { return cost_; }
  const Plan& best_plan() const override { return plan_; }

  double OfferSites(Plan plan) override {
    Rematch(model_, plan, team_);
    double cost = CostPlan(model_, plan, team_).cost;
    for (int t = 0; t < plan.size(); ++t) {
      for (const int site : Working(plan[t])) cost += model_.site_cost(t, site);
    }
    if (cost < cost_) {
      cost_ = cost;
      plan_ = std::move(plan);
    }
    return cost;
  }

  bool Improve(const Relaxation& relaxation) override {
    Plan plan(model_.layer_count());
    for (int t = 0; t < plan.size(); ++t) {
      for (const CoreSite& core : relaxation.layers[t].sites)
        plan[t].insert(plan[t].end(), std::lround(std::max(core.open, 0.0)), core.site);
      if (plan[t].size() != model_.layers()[t].count) return false;
      plan[t].resize(model_.k(), kNone);
    }
    const double before = cost_;
    return OfferSites(std::move(plan)) < before;
  }

 private:
  const Model& model_;
  Team& team_;
  double cost_ = kInfinity;
  Plan plan_;
};

// The part of the root that lies in these layers, in the scale and the order of `own`.
Relaxation PartOfRoot(const Model& whole, const Relaxation& root, Range layers, const Model& own) {
  const double factor = own.scale() / whole.scale();
  Relaxation part{.multipliers = std::vector<Lanes>(own.block_count()),
                  .layers = {root.layers.begin() + layers.begin, root.layers.begin() + layers.end},
                  .least_scale = root.least_scale * factor,
                  .primal_weight = root.primal_weight,
                  .penalty = root.penalty * factor};
  part.layers.back().moves.clear();
  for (int t = 0; t < layers.size(); ++t) {
    for (CoreSite& site : part.layers[t].sites) {
      site.in *= t > 0 ? factor : 0;
      site.out *= t + 1 < layers.size() ? factor : 0;
    }
    for (CoreMove& move : part.layers[t].moves) move.cost *= factor;
    std::vector<float> by_client(own.instance().steps[t].clients.size());
    ForEachClient(whole, layers.begin + t, [&](int client, int block, int lane) {
      by_client[client] = root.multipliers[block][lane] * factor;
    });
    ForEachClient(own, t, [&](int client, int block, int lane) {
      part.multipliers[block][lane] = by_client[client];
    });
  }
  CapMultipliers(own, part);
  return part;
}

Range StepsOf(const Model& model, Range layers) {
  return {model.layers()[layers.begin].step, model.layers()[layers.end - 1].step + 1};
}

int CountWindows(const Model& model, int width) {
  return (model.instance().steps.size() + width - 1) / width;
}

}  // namespace

class Windows::Window {
 public:
  // The least of each list has been taken out of `end_costs`.
  Window(const Model& whole, const Relaxation& root, const Plan& best, Range layers,
         EndCosts end_costs, int64_t node_bytes)
      : layers_(layers),
        team_(1, whole.stop()),
        instance_(StepsAlone(whole, StepsOf(whole, layers))),
        index_(instance_, whole.distances(), team_),
        model_(index_, CostingOf(whole, StepsOf(whole, layers), std::move(end_costs)), team_),
        plans_(model_, team_),
        tree_(
            model_, plans_, [](double cost) { return cost; }, [](double /*bound*/) {},
            PartOfRoot(whole, root, layers, model_), team_, node_bytes) {
    plans_.OfferSites({best.begin() + layers.begin, best.begin() + layers.end});
    while (tree_.at_root()) tree_.Advance();
  }

  double bound() const { return tree_.bound(); }
  double gap() const {
    return tree_.complete() ? 0 : model_.ObjectiveBound(plans_.best_cost()) - bound();
  }
  void Splice(Plan& plan) const {
    std::ranges::copy(plans_.best_plan(), plan.begin() + layers_.begin);
  }

  bool Advance(int nodes) {
    const double before = plans_.best_cost();
    for (int node = 0; node < nodes && !tree_.complete(); ++node) tree_.Advance();
    return plans_.best_cost() < before;
  }

 private:
  const Range layers_;
  Team team_;
  const Instance instance_;
  const ClientIndex index_;
  const Model model_;
  WholeNodes plans_;
  Tree tree_;
};

bool Windows::Fit(const Model& model, int width) {
  double moves = 0;
  for (int t = 0; t < model.link_count(); ++t) {
    const Layer& layer = model.layers()[t];
    const bool shared = t > 0 && layer.to_next == model.layers()[t - 1].to_next;
    moves += 1.0 * layer.sites.size() * model.layers()[model.next(t)].sites.size() /
             (shared ? width : 1);
  }
  return moves <= kMostMoves;
}

Windows::Windows(const Model& model, const Relaxation& root, const Plan& best, int width,
                 Team& team)
    : constant_(model.costing().constant, model.roundings()), windows_(CountWindows(model, width)) {
  MovePotentials potentials = PotentialsOfMoves(model, root, team);
  const int first = model.has_origins() ? 1 : 0;
  for (int f = 0; f < model.k() && first > 0; ++f) constant_ += SafeSum(potentials.out[0][f], 0);
  const auto start = [&](size_t w) -> int {
    return first + model.instance().steps.size() * w / windows_.size();
  };
  std::vector<SafeSum> least(windows_.size());
  team.ForEachLong(windows_.size(), [&](int w, int /*member*/) {
    const Range layers{start(w), start(w + 1)};
    EndCosts costs{std::move(potentials.in[layers.begin]),
                   std::move(potentials.out[layers.end - 1])};
    least[w] = TakeOutLeast(costs.first, model.layers()[layers.begin].count) +
               TakeOutLeast(costs.last, model.layers()[layers.end - 1].count);
    windows_[w] = std::make_unique<Window>(model, root, best, layers, std::move(costs),
                                           kNodeBytes / windows_.size());
  });
  for (const SafeSum& part : least) constant_ += part;
}

Windows::~Windows() = default;

double Windows::bound() const {
  SafeSum sum = constant_;
  for (const auto& window : windows_) sum += SafeSum(window->bound(), 0);
  return sum.Lower();
}

bool Windows::Promising(double cutoff) const {
  double open = 0;
  for (const auto& window : windows_) open += window->gap();
  return open > 0 && 2 * open > cutoff - bound();
}

Plan Windows::Splice(Plan plan) const {
  for (const auto& window : windows_) window->Splice(plan);
  return plan;
}

bool Windows::Advance(int nodes, Team& team) {
  std::atomic<bool> improved = false;
  team.ForEachLong(windows_.size(), [&](int w, int /*member*/) {
    if (windows_[w]->Advance(nodes)) improved = true;
  });
  return improved;
}

}  // namespace relocus::k_median
