#include "solvers/engines/k_supplier/subproblem.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace relocus::k_supplier {
namespace {

// Sets each entry of `out` to the most among its neighbours in `in`.
void TakeBest(bool free, const std::vector<std::vector<int>>& neighbours,
              std::span<const double> in, std::span<double> out) {
  if (free) return std::fill(out.begin(), out.end(), std::ranges::max(in));
  for (size_t i = 0; i < out.size(); ++i) {
    out[i] = -kInfinity;
    for (const int other : neighbours[i]) out[i] = std::max(out[i], in[other]);
  }
}

void RaiseTo(double least, std::span<double> values) {
  for (double& value : values) value = std::max(value, least);
}

Subproblem OnDistinctSites(int facilities, std::span<const double> profits) {
  std::vector<double> best(profits.begin(), profits.end());
  std::partial_sort(best.begin(), best.begin() + facilities, best.end(), std::greater<>());
  Subproblem subproblem;
  for (int f = 0; f < facilities; ++f) subproblem.total += std::max(best[f], 0.0);
  for (const double profit : profits)
    subproblem.reduced_costs.push_back(std::max(best[facilities - 1], 0.0) - profit);
  return subproblem;
}

// A path lasts from the first step, or from where some come on duty, to the last, or to where some
// go off. How many begin at each step is known. How many end there, and where those of a cycle
// arrive, is left to the ties.
class Paths {
 public:
  Paths(const Model& model, int facilities, std::span<const double> profits,
        std::vector<double> returns)
      : model_(model),
        facilities_(facilities),
        profits_(profits),
        returns_(std::move(returns)),
        onward_(model.node_count()),
        before_(model.node_count()) {}

  Subproblem Solve() {
    for (size_t site = 0; site < returns_.size(); ++site) {
      if (profits_[site] == -kInfinity) returns_[site] = kInfinity;
    }
    LookOnward();
    // Multipliers from an unfinished program gain from value iteration.
    for (int lap = 0; lap < kLaps && model_.cyclic(); ++lap) {
      const double best = BestReturn();
      for (size_t site = 0; site < returns_.size(); ++site) returns_[site] = best - onward_[site];
      LookOnward();
    }
    Subproblem subproblem{0, std::vector<double>(model_.node_count())};
    for (const double multiplier : returns_) {
      if (multiplier < kInfinity)
        subproblem.tie_size = std::max(subproblem.tie_size, 2 * std::abs(multiplier));
    }
    for (int f = 0; f < facilities_ && model_.start_count() > 0; ++f)
      subproblem.total += onward_[model_.start_of(f)];
    if (subproblem.total == -kInfinity) return subproblem;
    for (int start = 0; start < model_.start_count(); ++start) before_[start] = -onward_[start];
    for (int t = 0; t < model_.step_count(); ++t) {
      const Layer& layer = model_.layer(t);
      subproblem.total += Enter(t);
      for (int node = layer.first; node < layer.end; ++node) {
        subproblem.reduced_costs[node] = -before_[node] - onward_[node];
        before_[node] += profits_[node];
      }
    }
    return subproblem;
  }

 private:
  static constexpr int kLaps = 2;

  static std::span<double> Own(std::vector<double>& all, const Layer& layer) {
    return std::span(all).subspan(layer.first, layer.end - layer.first);
  }
  static std::span<double> Earlier(std::vector<double>& all, const Layer& layer) {
    return std::span(all).subspan(layer.first_before, layer.end_before - layer.first_before);
  }

  void StepBack(const Layer& layer, std::span<const double> values) {
    TakeBest(layer.moves->free, layer.moves->from, values, Earlier(onward_, layer));
    if (layer.goes_off()) RaiseTo(0, Earlier(onward_, layer));
  }

  void LookOnward() {
    std::ranges::fill(onward_, 0);
    if (model_.cyclic()) {
      std::vector<double> arrivals = returns_;
      for (double& value : arrivals) value = -value;
      StepBack(model_.layer(0), arrivals);
    }
    for (int t = model_.step_count() - 1; t >= 0; --t) {
      const Layer& layer = model_.layer(t);
      for (int node = layer.first; node < layer.end; ++node) onward_[node] += profits_[node];
      if (layer.first > 0) StepBack(layer, Own(onward_, layer));
    }
  }

  // The most that a path collects which takes over from one of the last step.
  double BestReturn() const {
    double best = 0;
    for (size_t site = 0; site < returns_.size(); ++site) {
      if (onward_[site] > -kInfinity) best = std::max(best, onward_[site] + returns_[site]);
    }
    return best;
  }

  // Sets `before_` for step t, and returns what the paths that begin there collect.
  double Enter(int t) {
    const Layer& layer = model_.layer(t);
    const std::span<double> own = Own(before_, layer);
    double total = 0;
    int beginning = std::max(layer.count - layer.count_before, 0);
    if (layer.first > 0) {
      TakeBest(layer.moves->free, layer.moves->into, Earlier(before_, layer), own);
    } else if (model_.cyclic()) {
      const double best = BestReturn();
      total = (layer.count - beginning) * best;
      for (size_t site = 0; site < own.size(); ++site)
        own[site] = onward_[site] > -kInfinity ? returns_[site] - best : -kInfinity;
    } else {
      beginning = model_.has_shifts() ? layer.count : facilities_;
      std::ranges::fill(own, -kInfinity);
    }
    if (beginning == 0) return total;
    const double best = std::max(std::ranges::max(Own(onward_, layer)), 0.0);
    RaiseTo(-best, own);
    return total + beginning * best;
  }

  const Model& model_;
  const int facilities_;
  const std::span<const double> profits_;
  std::vector<double> returns_;
  // By node: the most that a path collects from it on, and the least that it has lost before it.
  std::vector<double> onward_;
  std::vector<double> before_;
};

}  // namespace

Subproblem SolveSubproblem(const Model& model, int facilities, std::vector<double> profits,
                           Ties ties) {
  if (model.balls() != nullptr) return OnDistinctSites(facilities, profits);
  double owed = 0;
  double size = 0;
  for (int t = 0; t < ties.counts.size(); ++t) {
    const Layer& layer = model.layer(t);
    for (int node = layer.first; node < layer.end; ++node) profits[node] += ties.counts[t];
    owed += ties.counts[t] * layer.count;
    size += std::abs(ties.counts[t]);
  }
  Subproblem subproblem = Paths(model, facilities, profits, std::move(ties.returns)).Solve();
  subproblem.total -= owed;
  subproblem.tie_size += 2 * size;
  return subproblem;
}

}  // namespace relocus::k_supplier
