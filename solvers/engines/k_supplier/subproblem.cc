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

Earnings OnDistinctSites(int vehicles, std::span<const double> profits) {
  std::vector<double> best(profits.begin(), profits.end());
  std::partial_sort(best.begin(), best.begin() + vehicles, best.end(), std::greater<>());
  Earnings earnings;
  for (int f = 0; f < vehicles; ++f) earnings.total += std::max(best[f], 0.0);
  for (const double profit : profits)
    earnings.regrets.push_back(std::max(best[vehicles - 1], 0.0) - profit);
  return earnings;
}

}  // namespace

Earnings MostEarned(const Model& model, int vehicles, std::span<const double> profits) {
  if (model.balls() != nullptr) return OnDistinctSites(vehicles, profits);
  // By node: the most that a path earns from it on, and the least that it has lost before it.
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
  Earnings earnings{0, std::vector<double>(model.node_count())};
  if (model.start_count() == 0) {
    const double best = std::max(std::ranges::max(own(onward, 0)), 0.0);
    earnings.total = vehicles * best;
    std::ranges::fill(own(before, 0), -best);
  } else {
    for (int f = 0; f < vehicles; ++f) earnings.total += onward[model.start_of(f)];
    if (earnings.total == -kInfinity) return earnings;
    for (int start = 0; start < model.start_count(); ++start) before[start] = -onward[start];
  }
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    if (layer.first > 0)
      TakeBest(layer.moves->free, layer.moves->into, earlier(before, t), own(before, t));
    for (int node = layer.first; node < layer.end; ++node) {
      earnings.regrets[node] = -before[node] - onward[node];
      before[node] += profits[node];
    }
  }
  return earnings;
}

}  // namespace relocus::k_supplier
