#include "solvers/papers/flow_rounding/paths.h"

#include <utility>

namespace relocus::papers::flow_rounding {

Paths::Paths(const k_median::Model& model, const MoveScale& scale,
             std::vector<std::vector<double>> site_costs)
    : linked_(model.linked()), site_costs_(std::move(site_costs)) {
  for (const std::vector<double>& layer : site_costs_) before_.emplace_back(layer.size());
  after_ = before_;
  std::vector<float> spare;
  const auto extend = [&](std::vector<std::vector<Rest>>& rests, int from, int to,
                          const k_median::MoveTable& moves) {
    std::ranges::fill(rests[to], Rest{kInfinity});
    for (int a = 0; a < rests[from].size(); ++a) {
      model.stop().Check();
      const double so_far = rests[from][a].cost + site_costs_[from][a];
      const float* costs = moves.Row(a, spare);
      for (int b = 0; b < rests[to].size(); ++b) {
        if (const double cost = so_far + scale.Of(costs[b]); cost < rests[to][b].cost)
          rests[to][b] = {cost, a};
      }
    }
  };
  for (int t = 1, back = site_costs_.size() - 1; back > 0 && linked_; ++t, --back) {
    extend(before_, t - 1, t, *model.layers()[t - 1].to_next);
    extend(after_, back, back - 1, *model.layers()[back].to_previous);
  }
}

std::vector<int> Paths::Trace(int t, int site) const {
  if (!linked_) return {};
  std::vector<int> path(site_costs_.size(), site);
  for (int u = t; u > 0; --u) path[u - 1] = before_[u][path[u]].neighbour;
  for (int u = t; u + 1 < path.size(); ++u) path[u + 1] = after_[u][path[u]].neighbour;
  return path;
}

}  // namespace relocus::papers::flow_rounding
