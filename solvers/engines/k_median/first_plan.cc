#include "solvers/engines/k_median/first_plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"

namespace relocus::k_median {
namespace {

std::vector<int> SpreadSites(const Model& model, const Layer& layer, size_t count, double phase) {
  // The nearest site of each client, in the index's order, which keeps neighbours together.
  std::vector<int> wishes;
  std::vector<double> shares;
  for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
    for (int lane = 0; lane < model.index().blocks()[b].size; ++lane) {
      wishes.push_back(model.nearest_sites(b)[lane]);
      shares.push_back(std::sqrt(model.weighting(b).weight[lane]));
    }
  }
  std::vector<int> sites;
  std::vector<bool> taken(layer.sites.size());
  for (const int site : layer.existing) taken[site] = true;
  const auto take = [&](int site) {
    if (taken[site] || sites.size() == count) return;
    taken[site] = true;
    sites.push_back(site);
  };
  const double stride = std::accumulate(shares.begin(), shares.end(), 0.0) / count;
  double owed = stride * phase;
  for (size_t j = 0; j < wishes.size(); ++j) {
    if ((owed += shares[j]) < stride || taken[wishes[j]]) continue;
    owed -= stride;
    take(wishes[j]);
  }
  for (const int site : wishes) take(site);
  for (int site = 0; site < layer.sites.size(); ++site) take(site);
  return sites;
}

// The same, on shared sites where there are too few.
std::vector<int> SpreadFacilities(const Model& model, const Layer& layer, size_t count,
                                  double phase) {
  std::vector<int> sites = SpreadSites(model, layer, count, phase);
  while (sites.size() < count) sites.push_back(sites.size() % layer.sites.size());
  return sites;
}

// The nearest sites of the `count` clients that each facility serves from closest by.
void AddSitesBeside(const Model& model, const Layer& layer, const CostedPlan& costed, int count,
                    std::vector<int>& sites) {
  std::vector<int> lists_at(layer.sites.size(), -1);
  std::vector<std::vector<std::pair<float, int>>> lists;
  for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const double weight = model.weighting(b).weight[lane];
      if (weight == 0 || costed.served[b].site[lane] == kNone) continue;
      int& at = lists_at[costed.served[b].site[lane]];
      if (at < 0) at = lists.size();
      lists.resize(std::max<size_t>(lists.size(), at + 1));
      lists[at].emplace_back(costed.served[b].first[lane] / weight, model.nearest_sites(b)[lane]);
    }
  }
  for (std::vector<std::pair<float, int>>& list : lists) {
    const auto end = list.begin() + std::min<size_t>(count, list.size());
    std::ranges::nth_element(list, end);
    for (auto near = list.begin(); near != end; ++near) sites.push_back(near->second);
  }
}

// By layer and site: false if a facility there must get to the last layer, and no legal moves lead
// to it.
std::vector<std::vector<bool>> FindViable(const Model& model) {
  std::vector<std::vector<bool>> viable;
  for (const Layer& layer : model.layers()) viable.emplace_back(layer.sites.size(), true);
  const auto as_first = [&](const Layer& layer) {
    return layer.count > 0 && layer.count == model.layers()[0].count;
  };
  if (model.all_moves_legal() || !std::ranges::all_of(model.layers(), as_first)) return viable;
  for (int t = model.layer_count() - 1; t > 0; --t) {
    model.stop().Check();
    std::vector<double> labels;
    for (const bool good : viable[t]) labels.push_back(good ? 0 : kInfinity);
    std::vector<double> costs(viable[t - 1].size());
    model.layers()[t].to_previous->blocks().Relax(labels, {}, costs);
    for (size_t i = 0; i < costs.size(); ++i) viable[t - 1][i] = model.Feasible(costs[i]);
  }
  return viable;
}

std::string WithinLimit(const Model& model) {
  const double limit = FleetOf(model.instance().problem)->max_move;
  return limit < kInfinity ? absl::StrCat(", by moves of at most ", limit) : "";
}

Violation Stranded(const Model& model, int facility) {
  return {absl::StrCat("facility ", facility, " has no way from ",
                       DescribePoint(model.instance(), model.layers()[0].sites[facility]),
                       " through a site of every step", WithinLimit(model)),
          {},
          {},
          facility};
}

}  // namespace

Plan SpreadPlan(const Model& model, double phase) {
  Plan plan;
  for (const Layer& layer : model.layers()) {
    model.stop().Check();
    plan.emplace_back(SpreadFacilities(model, layer, layer.count, phase)).resize(model.k(), kNone);
  }
  return plan;
}

SiteLists SitesAround(const Model& model, const CostedPlan& costed, int beside, int spread,
                      double phase) {
  SiteLists lists = costed.plan;
  for (int t = 0; t < lists.size(); ++t) {
    model.stop().Check();
    const Layer& layer = model.layers()[t];
    for (const int site : SpreadSites(model, layer, size_t{1} * spread * model.k(), phase))
      lists[t].push_back(site);
    AddSitesBeside(model, layer, costed, beside, lists[t]);
    lists[t] = Distinct(std::move(lists[t]));
  }
  return lists;
}

std::variant<Plan, Violation> LazyPlan(const Model& model) {
  const std::vector<std::vector<bool>> viable = FindViable(model);
  const auto any = [&](int t) { return std::ranges::find(viable[t], true) - viable[t].begin(); };
  for (int t = model.layer_count() - 1; t >= 0; --t) {
    const int step = model.layers()[t].step;
    if (step < 0 || any(t) < viable[t].size()) continue;
    return Violation{
        absl::StrCat("no facility has a way from ", DescribeStep(model.instance(), step),
                     " through a site of every later step", WithinLimit(model)),
        step};
  }
  Plan plan(model.layer_count(), SpreadFacilities(model, model.layers()[0], model.k(), 0.5));
  for (int f = 0; f < model.k(); ++f) {
    if (viable[0][plan[0][f]]) continue;
    if (model.has_origins()) return Stranded(model, f);
    plan[0][f] = any(0);
  }
  std::vector<float> spare;
  const bool staying_is_free = model.distances().traits().triangle_slack < kInfinity;
  for (int t = 1; t < model.layer_count(); ++t) {
    const Layer& before = model.layers()[t - 1];
    const bool stay = staying_is_free && before.sites.data() == model.layers()[t].sites.data();
    for (int f = 0; f < model.k(); ++f) {
      int& best = plan[t][f] = plan[t - 1][f];
      if (stay && viable[t][best]) continue;
      model.stop().Check();
      const float* costs = before.to_next->Row(best, spare);
      best = any(t);
      for (int site = best; site < viable[t].size(); ++site) {
        if (viable[t][site] && costs[site] < costs[best]) best = site;
      }
    }
  }
  for (int t = 0; t < model.layer_count(); ++t)
    std::fill(plan[t].begin() + model.layers()[t].count, plan[t].end(), kNone);
  return plan;
}

}  // namespace relocus::k_median
