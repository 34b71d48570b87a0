#include "solvers/engines/k_supplier/subproblem.h"

#include <algorithm>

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

Subproblem OnDistinctSites(int facilities, std::span<const double> profits) {
  std::vector<double> best(profits.begin(), profits.end());
  std::partial_sort(best.begin(), best.begin() + facilities, best.end(), std::greater<>());
  Subproblem subproblem;
  for (int f = 0; f < facilities; ++f) subproblem.total += std::max(best[f], 0.0);
  for (const double profit : profits)
    subproblem.reduced_costs.push_back(std::max(best[facilities - 1], 0.0) - profit);
  return subproblem;
}

}  // namespace

Subproblem SolveSubproblem(const Model& model, int facilities, std::span<const double> profits) {
  if (model.balls() != nullptr) return OnDistinctSites(facilities, profits);
  // By node: the most that a path collects from it on, and the least that it has lost before it.
  std::vector<double> onward(model.node_count());
  std::vector<double> before(model.node_count());
  const auto own = [&](std::vector<double>& all, int t) {
    return std::span(all).subspan(model.layer(t).first, model.layer(t).end - model.layer(t).first);
  };
  const auto earlier = [&](std::vector<double>& all, int t) {
    return std::span(all).subspan(model.layer(t).first_before,
                                  model.layer(t).first - model.layer(t).first_before);
  };
  for (int t = model.step_count() - 1; t >= 0; --t) {
    const Layer& layer = model.layer(t);
    for (int node = layer.first; node < layer.end; ++node) onward[node] += profits[node];
    TakeBest(layer.moves->free, layer.moves->from, own(onward, t), earlier(onward, t));
  }
  Subproblem subproblem{0, std::vector<double>(model.node_count())};
  if (model.start_count() == 0) {
    const double best = std::max(std::ranges::max(own(onward, 0)), 0.0);
    subproblem.total = facilities * best;
    std::ranges::fill(own(before, 0), -best);
  } else {
    for (int f = 0; f < facilities; ++f) subproblem.total += onward[model.start_of(f)];
    if (subproblem.total == -kInfinity) return subproblem;
    for (int start = 0; start < model.start_count(); ++start) before[start] = -onward[start];
  }
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    if (layer.first > 0)
      TakeBest(layer.moves->free, layer.moves->into, earlier(before, t), own(before, t));
    for (int node = layer.first; node < layer.end; ++node) {
      subproblem.reduced_costs[node] = -before[node] - onward[node];
      before[node] += profits[node];
    }
  }
  return subproblem;
}

}  // namespace relocus::k_supplier
