#include "solvers/engines/k_supplier/paths.h"

#include <algorithm>

#include "solvers/math/max_flow.h"

namespace relocus::k_supplier {

void RouteThrough(const Model& model, int t, int node, int facility, Plan& plan) {
  plan[t][facility] = node;
  for (int s = t - 1; s >= 0; --s) plan[s][facility] = model.Previous(s, plan[s + 1][facility]);
  for (int s = t + 1; s < plan.size(); ++s)
    plan[s][facility] = model.Next(s, plan[s - 1][facility]);
}

Plan StandingPlan(const Model& model, Stop& stop) {
  Plan plan(model.step_count(), std::vector<int>(model.facility_count()));
  std::vector<Nearest> nearest(model.step_count());
  for (int t = 0; t < model.step_count(); ++t) nearest[t] = model.layer(t).base;
  std::vector<double> row;
  for (int f = 0; f < model.facility_count(); ++f) {
    stop.Check();
    if (model.start_count() > 0) {
      RouteThrough(model, 0, model.Next(0, model.start_of(f)), f, plan);
      continue;
    }
    std::tuple<double, int, int> worst = {-1, 0, kNone};
    for (int t = 0; t < model.step_count(); ++t) {
      const int place = nearest[t].Farthest(model.layer(t).places, model.layer(t).outliers);
      if (place != kNone) worst = std::max(worst, {nearest[t].distances[place], t, place});
    }
    const auto [distance, step, place] = worst;
    const Layer& layer = model.layer(step);
    row.assign(layer.places.site_count(), 0);
    if (place != kNone) layer.places.FromPlace(place, row);
    int best = kNone;
    for (int site = 0; site < row.size(); ++site) {
      if (model.reachable(layer.first + site) && (best == kNone || row[site] < row[best]))
        best = site;
    }
    RouteThrough(model, step, layer.first + best, f, plan);
    for (int t = 0; t < model.step_count(); ++t) {
      stop.Check();
      model.layer(t).places.ToSite(plan[t][f] - model.layer(t).first, row);
      nearest[t].Add(row, f);
    }
  }
  return plan;
}

std::vector<Shipment> Ship(const Model& model, int t, std::span<const int64_t> amounts) {
  const Layer& layer = model.layer(t);
  std::vector<Shipment> shipments;
  if (layer.moves->free) {
    int from = layer.first_before - 1;
    int to = layer.first - 1;
    for (int64_t have = 0, take = 0;;) {
      while (have == 0 && ++from < layer.first) have = amounts[from];
      while (take == 0 && ++to < layer.end) take = amounts[to];
      const int64_t amount = std::min(have, take);
      if (amount == 0) return shipments;
      shipments.push_back({from, to, amount});
      have -= amount;
      take -= amount;
    }
  }
  MaxFlow flow;
  const int shift = flow.AddNodes(layer.end - layer.first_before) - layer.first_before;
  for (int from = layer.first_before; from < layer.first; ++from) {
    if (amounts[from] == 0) continue;
    for (const int site : layer.moves->from[from - layer.first_before]) {
      if (amounts[layer.first + site] == 0) continue;
      flow.AddArc(shift + from, shift + layer.first + site, amounts[from]);
      shipments.push_back({from, layer.first + site});
    }
  }
  for (int node = layer.first_before; node < layer.end; ++node) {
    if (amounts[node] == 0) continue;
    node < layer.first ? flow.AddArc(MaxFlow::kSource, shift + node, amounts[node])
                       : flow.AddArc(shift + node, MaxFlow::kSink, amounts[node]);
  }
  flow.Run();
  for (int arc = 0; arc < shipments.size(); ++arc) shipments[arc].amount = flow.flow(arc);
  std::erase_if(shipments, [](const Shipment& shipment) { return shipment.amount == 0; });
  return shipments;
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
      std::vector<std::vector<int>> waiting(layer.first - layer.first_before);
      for (int f = 0; f < at.size(); ++f) waiting[at[f] - layer.first_before].push_back(f);
      for (int i = 0; i < waiting.size(); ++i) counts[layer.first_before + i] = waiting[i].size();
      for (const auto& [from, to, amount] : Ship(model, t, counts)) {
        std::vector<int>& facilities = waiting[from - layer.first_before];
        for (int64_t sent = 0; sent < amount; ++sent, facilities.pop_back())
          next[facilities.back()] = to;
      }
    }
    for (int f = 0; f < at.size(); ++f) {
      if (next[f] == kNone && model.balls() == nullptr) next[f] = model.Next(t, at[f]);
    }
    plan.push_back(at = next);
  }
  return plan;
}

}  // namespace relocus::k_supplier
