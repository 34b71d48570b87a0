#include "solvers/engines/k_supplier/links.h"

#include <algorithm>
#include <numeric>

#include "solvers/math/max_flow.h"

namespace relocus::k_supplier {

std::vector<int> Ship(const Model& model, int t, std::span<const int> nodes,
                      std::span<const int64_t> room) {
  const Layer& layer = model.layer(t);
  std::vector<int> sites(nodes.size(), kNone);
  if (layer.moves->free) {
    for (size_t site = 0, f = 0; site < room.size(); ++site) {
      for (int64_t sent = 0; sent < room[site] && f < nodes.size(); ++sent) sites[f++] = site;
    }
    return sites;
  }
  std::vector<std::vector<int>> waiting(layer.end_before - layer.first_before);
  for (int f = 0; f < nodes.size(); ++f) waiting[nodes[f] - layer.first_before].push_back(f);
  MaxFlow flow;
  const int tails = flow.AddNodes(waiting.size());
  const int heads = flow.AddNodes(room.size());
  std::vector<std::pair<int, int>> arcs;
  for (int from = 0; from < waiting.size(); ++from) {
    if (waiting[from].empty()) continue;
    for (const int site : layer.moves->from[from]) {
      if (room[site] == 0) continue;
      flow.AddArc(tails + from, heads + site, waiting[from].size());
      arcs.emplace_back(from, site);
    }
  }
  for (int from = 0; from < waiting.size(); ++from) {
    if (!waiting[from].empty()) flow.AddArc(MaxFlow::kSource, tails + from, waiting[from].size());
  }
  for (int site = 0; site < room.size(); ++site) {
    if (room[site] > 0) flow.AddArc(heads + site, MaxFlow::kSink, room[site]);
  }
  flow.Run();
  for (int arc = 0; arc < arcs.size(); ++arc) {
    std::vector<int>& facilities = waiting[arcs[arc].first];
    for (int64_t sent = 0; sent < flow.flow(arc); ++sent, facilities.pop_back())
      sites[facilities.back()] = arcs[arc].second;
  }
  return sites;
}

int Links::JoinAll(const Plan& plan) {
  for (int t = 0; t < model_->step_count(); ++t) {
    const Layer& layer = model_->layer(t);
    sources_.emplace_back(layer.count, kNone);
    targets_.emplace_back(layer.count_before, kNone);
    if (layer.linked() && !Join(plan, t)) return t;
  }
  return kNone;
}

std::optional<Links> Links::Of(const Model& model, const Plan& plan) {
  Links links(model);
  return links.JoinAll(plan) == kNone ? std::optional(std::move(links)) : std::nullopt;
}

int Links::NodeBefore(const Plan& plan, int t, int facility) const {
  const int before = model_->before(t);
  return before == kNone ? model_->start_of(facility) : plan[before][facility];
}

bool Links::Legal(const Plan& plan, int t, int source, int target) const {
  const Layer& layer = model_->layer(t);
  if (target == kNone || layer.moves->free) return true;
  const std::vector<int>& sites =
      layer.moves->from[NodeBefore(plan, t, source) - layer.first_before];
  return std::ranges::find(sites, plan[t][target] - layer.first) != sites.end();
}

bool Links::Join(const Plan& plan, int t) {
  const Layer& layer = model_->layer(t);
  const int staying = std::min(layer.count, layer.count_before);
  int legal = 0;
  while (legal < staying && Legal(plan, t, legal, legal)) ++legal;
  if (legal == staying) {
    std::iota(sources_[t].begin(), sources_[t].begin() + staying, 0);
    std::iota(targets_[t].begin(), targets_[t].begin() + staying, 0);
    return true;
  }
  std::vector<int> nodes(layer.count_before);
  for (int f = 0; f < nodes.size(); ++f) nodes[f] = NodeBefore(plan, t, f);
  std::vector<std::vector<int>> places(layer.end - layer.first);
  std::vector<int64_t> room(places.size());
  for (int f = 0; f < layer.count; ++f) {
    places[plan[t][f] - layer.first].push_back(f);
    ++room[plan[t][f] - layer.first];
  }
  const std::vector<int> sites = Ship(*model_, t, nodes, room);
  for (int f = 0; f < sites.size(); ++f) {
    if (sites[f] == kNone) continue;
    sources_[t][targets_[t][f] = places[sites[f]].back()] = f;
    places[sites[f]].pop_back();
  }
  return std::ranges::count(sites, kNone) == layer.count_before - staying;
}

void Links::TryTrade(const Plan& plan, int t, int one, int other) {
  std::vector<int>& targets = targets_[t];
  if (!Legal(plan, t, one, targets[other]) || !Legal(plan, t, other, targets[one])) return;
  std::swap(targets[one], targets[other]);
  for (const int source : {one, other}) {
    if (targets[source] != kNone) sources_[t][targets[source]] = source;
  }
}

}  // namespace relocus::k_supplier
