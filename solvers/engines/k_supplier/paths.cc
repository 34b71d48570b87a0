#include "solvers/engines/k_supplier/paths.h"

#include <algorithm>

#include "solvers/engines/k_supplier/links.h"

namespace relocus::k_supplier {

void RouteThrough(const Model& model, int t, int node, int facility, Plan& plan) {
  plan[t][facility] = node;
  for (const int direction : {-1, 1}) {
    for (int known = t, s = t + direction; s >= 0 && s < plan.size(); s += direction) {
      if (facility >= plan[s].size()) continue;
      const int last = plan[known][facility];
      plan[s][facility] = known + direction != s ? model.SamePoint(s, model.point(known, last))
                          : direction > 0        ? model.Next(s, last)
                                                 : model.Previous(s, last);
      known = s;
    }
  }
}

Plan StandingPlan(const Model& model, Stop& stop) {
  Plan plan;
  std::vector<Nearest> nearest;
  for (int t = 0; t < model.step_count(); ++t) {
    plan.emplace_back(model.layer(t).count);
    nearest.push_back(model.layer(t).base);
  }
  std::vector<FarthestPlace> farthest;
  farthest.reserve(model.step_count());
  for (int t = 0; t < model.step_count(); ++t)
    farthest.emplace_back(model.layer(t).places, nearest[t], model.layer(t).outliers);
  std::vector<double> row;
  for (int f = 0; f < model.facility_count(); ++f) {
    stop.Check();
    if (model.start_count() > 0 && f < plan[0].size()) {
      RouteThrough(model, 0, model.Next(0, model.start_of(f)), f, plan);
      continue;
    }
    std::tuple<double, int, int> worst = {-1, kNone, kNone};
    for (int t = 0; t < model.step_count(); ++t) {
      if (f >= plan[t].size()) continue;
      if (std::get<1>(worst) == kNone) std::get<1>(worst) = t;
      const int place = farthest[t].Find();
      if (place != kNone) worst = std::max(worst, {nearest[t].distances[place], t, place});
    }
    const auto [distance, step, place] = worst;
    if (step == kNone) break;
    const Layer& layer = model.layer(step);
    std::pair<double, int> best = {kInfinity, layer.first};
    while (!model.reachable(best.second)) ++best.second;
    if (place != kNone) {
      layer.places.ForEachSite(place, row, [&](int site, double length) {
        if (length < best.first && model.reachable(layer.first + site))
          best = {length, layer.first + site};
      });
    }
    RouteThrough(model, step, best.second, f, plan);
    for (int t = 0; t < model.step_count(); ++t) {
      stop.Check();
      if (f >= plan[t].size()) continue;
      nearest[t].Add(model.layer(t).places, plan[t][f] - model.layer(t).first, f, row);
    }
  }
  return plan;
}

std::optional<Plan> ExactPlan(const Model& model, std::span<const int64_t> counts) {
  Plan plan(model.step_count());
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    for (int node = layer.first; node < layer.end; ++node) {
      if (counts[node] < 0 || counts[node] > layer.count) return std::nullopt;
      plan[t].insert(plan[t].end(), counts[node], node);
    }
    if (plan[t].size() != layer.count) return std::nullopt;
  }
  return Links::Of(model, plan) ? std::optional(std::move(plan)) : std::nullopt;
}

Plan PlanOfCounts(const Model& model, std::vector<int64_t> counts) {
  Plan plan;
  std::vector<int> at(model.facility_count());
  for (int f = 0; f < at.size(); ++f) at[f] = model.start_of(f);
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    std::vector<int> next(at.size(), kNone);
    if (layer.first == 0) {
      for (int node = 0, f = 0; node < layer.end; ++node) {
        for (int64_t count = 0; count < counts[node] && f < at.size(); ++count) next[f++] = node;
      }
    } else {
      const std::vector<int> taken =
          Ship(model, t, at, std::span(counts).subspan(layer.first, layer.end - layer.first));
      for (int f = 0; f < at.size(); ++f)
        next[f] = taken[f] == kNone ? kNone : layer.first + taken[f];
    }
    for (int f = 0; f < at.size(); ++f) {
      if (next[f] == kNone && model.balls() == nullptr) next[f] = model.Next(t, at[f]);
    }
    plan.push_back(at = next);
  }
  return plan;
}

}  // namespace relocus::k_supplier
