#include "solvers/engines/k_median/first_plan.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "absl/strings/str_cat.h"

namespace relocus::k_median {
namespace {

constexpr size_t kMostSampled = 256;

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

struct Member {
  double distance = 0;
  int site = 0;  // Its nearest.
  int client = 0;
  double weight = 0;

  auto operator<=>(const Member&) const = default;  // NOLINT(modernize-use-nullptr)
};

// The clients of each open site.
std::vector<std::vector<Member>> Clusters(const Model& model, const Layer& layer,
                                          const CostedPlan& costed) {
  std::vector<int> lists_at(layer.sites.size(), -1);
  std::vector<std::vector<Member>> lists;
  for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const double weight = model.weighting(b).weight[lane];
      if (weight == 0 || costed.served[b].site[lane] == kNone) continue;
      int& at = lists_at[costed.served[b].site[lane]];
      if (at < 0) at = lists.size();
      lists.resize(std::max<size_t>(lists.size(), at + 1));
      lists[at].push_back({costed.served[b].first[lane] / weight, model.nearest_sites(b)[lane],
                           model.index().blocks()[b].clients[lane], weight});
    }
  }
  return lists;
}

// Of the members' nearest sites, about the `count` that would serve them all best, by successive
// elimination. Each round measures those that are left against one sample of the members, and keeps
// the best quarter.
std::vector<int> CentralSites(const Model& model, const Step& step, std::span<const Member> members,
                              size_t count, double phase) {
  std::vector<std::pair<double, int>> ranked(members.size());
  for (size_t i = 0; i < members.size(); ++i) ranked[i] = {0, members[i].site};
  std::vector<int> sites;
  std::vector<int> clients;
  std::vector<double> weights;
  std::vector<double> table;
  for (size_t sample = kLanes;; sample = std::min(2 * sample, kMostSampled)) {
    sites.resize(ranked.size());
    std::ranges::transform(ranked, sites.begin(), &std::pair<double, int>::second);
    if (sites.size() <= count) return sites;
    clients.clear();
    weights.clear();
    // Neighbours are mostly next to each other, so even strides make a stratified sample.
    phase = std::fmod(phase + std::numbers::phi, 1);
    for (size_t j = 0; j < sample; ++j) {
      const Member& member =
          members[std::min<size_t>((j + phase) * members.size() / sample, members.size() - 1)];
      clients.push_back(member.client);
      weights.push_back(member.weight);
    }
    model.stop().Check();
    ServiceTable(model.distances(), step, sites, clients, table);
    for (size_t i = 0; i < ranked.size(); ++i)
      ranked[i].first +=
          std::transform_reduce(weights.begin(), weights.end(), &table[i * sample], 0.0);
    const size_t kept = std::max(count, ranked.size() / 4);
    std::nth_element(ranked.begin(), ranked.begin() + kept, ranked.end());
    ranked.resize(kept);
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

SiteLists SitesAround(const Model& model, const CostedPlan& costed, int beside, int central,
                      int spread, double phase) {
  SiteLists lists = costed.plan;
  for (int t = 0; t < lists.size(); ++t) {
    model.stop().Check();
    const Layer& layer = model.layers()[t];
    for (const int site : SpreadSites(model, layer, size_t{1} * spread * model.k(), phase))
      lists[t].push_back(site);
    for (std::vector<Member>& members : Clusters(model, layer, costed)) {
      if (members.size() > size_t{2} * (beside + central)) {
        for (const int site :
             CentralSites(model, model.instance().steps[layer.step], members, central, phase))
          lists[t].push_back(site);
      }
      const auto end = members.begin() + std::min<size_t>(beside, members.size());
      std::ranges::nth_element(members, end);
      for (auto near = members.begin(); near != end; ++near) lists[t].push_back(near->site);
    }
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
