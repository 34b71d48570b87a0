#include "solvers/engines/covering/coverage/heuristics.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "solvers/engines/covering/greedy.h"

namespace relocus::covering {
namespace {

// For each round or node of the tree, annealing gets about so many nanoseconds per group and site.
constexpr int64_t kWorkPerLine = 1500;
// Annealings grow from the first of these to the last. Many short ones, crossed, beat a long one.
constexpr double kShortestInRounds = 0.05;
constexpr double kLongestInRounds = 2;
constexpr int kPoolSize = 4;
// Without moves, annealing has so many times the candidates of a descent.
constexpr size_t kWidening = 2;

// The best plans use many sites that the relaxation leaves closed. This adds those that save most.
void AddPromising(const Model& model, const Relaxation& relaxation, std::vector<int>& sites) {
  std::vector<double> multipliers(model.groups(0).weights.size());
  for (int g = 0; g < multipliers.size(); ++g) multipliers[g] = model.Multiplier(relaxation, 0, g);
  const std::vector<double> savings = model.groups(0).reach->SumAbove(multipliers);
  std::vector<int> order = Numbers(savings.size());
  std::ranges::stable_sort(order, {}, [&](int site) { return -savings[site]; });
  order.resize(std::min<size_t>(order.size(), kWidening * sites.size()));
  sites.insert(sites.end(), order.begin(), order.end());
}

// Sites that differ are in one patch if they reach one group, unless the sites in common leave it
// nothing to miss.
void JoinByGroups(const Groups& groups, int t, std::vector<int> base, std::vector<int> other,
                  k_median::Patches& patches) {
  std::ranges::sort(base);
  std::ranges::sort(other);
  if (base == other) return;
  std::vector<int> both;
  std::ranges::set_intersection(base, other, std::back_inserter(both));
  const std::vector<int> common = groups.reach->Count(both);
  std::vector<int> owners(common.size(), kNone);
  for (const bool in_base : {true, false}) {
    for (const int site : k_median::Distinct(in_base ? base : other)) {
      const int vertex = patches.Surplus(t, site, in_base);
      if (vertex == kNone) continue;
      groups.reach->ForEachGroup(site, [&](int g) {
        if (groups.weights[g] * groups.misses[common[g]] == 0) return;
        if (const int owner = std::exchange(owners[g], vertex); owner != kNone)
          patches.Join(owner, vertex);
      });
    }
  }
  const std::vector<int> before = groups.reach->Count(base);
  const std::vector<int> after = groups.reach->Count(other);
  for (int g = 0; g < owners.size(); ++g) {
    if (owners[g] != kNone)
      patches.Charge(owners[g],
                     groups.weights[g] * (groups.misses[after[g]] - groups.misses[before[g]]));
  }
}

}  // namespace

Heuristics::Heuristics(const Model& model, uint64_t seed, Team& team)
    : model_(model),
      team_(team),
      next_seed_(seed * 0x9E3779B97F4A7C15),
      pool_(model.linked() ? 0 : kPoolSize),
      round_work_(kWorkPerLine * model.group_count()) {
  for (const k_median::Layer& layer : model.layers())
    round_work_ += kWorkPerLine * layer.sites.size();
  next_work_ = kShortestInRounds * round_work_;
}

void Heuristics::OfferGreedy() {
  Plan plan(model_.layer_count());
  team_.ForEach(plan.size(), [&](int t, int /*member*/) {
    const k_median::Layer& layer = model_.layers()[t];
    Greedy greedy(*model_.groups(t).reach, model_.groups(t).weights, model_.groups(t).busy, {});
    for (int f = 0; f < layer.count; ++f) {
      const int site = greedy.Next(model_.stop());
      plan[t].push_back(site != kNone ? site : f % layer.sites.size());
    }
    plan[t].resize(model_.k(), kNone);
  });
  OfferSites(std::move(plan));
}

double Heuristics::OfferSites(Plan plan) {
  Rematch(model_, plan, team_);
  RoutedPlan costed = model_.Cost(std::move(plan), team_);
  const double cost = costed.cost;
  if (cost < best_.cost) best_ = std::move(costed);
  return cost;
}

RoutedPlan Heuristics::Merge(RoutedPlan base, RoutedPlan other) const {
  if (other.cost < base.cost) std::swap(base, other);
  std::optional<Plan> child =
      PartitionCrossover(model_, base, other, [&](int t, k_median::Patches& patches) {
        JoinByGroups(model_.groups(t), t, base.plan[t], other.plan[t], patches);
      });
  if (!child) return base;
  Rematch(model_, *child, team_);
  RoutedPlan costed = model_.Cost(*std::move(child), team_);
  return costed.cost <= base.cost ? std::move(costed) : std::move(base);
}

// Searches from two roundings. With moves, a second annealing does better from the best plan.
void Heuristics::SearchTwice(const Neighbourhood& near, const Relaxation& relaxation,
                             int64_t work) {
  std::array<RoutedPlan, 2> results;
  team_.ForEachLong(results.size(), [&](int i, int /*member*/) {
    const uint64_t seed = next_seed_ + i;
    const auto empty = [&](int t) { return near.Empty(t); };
    const bool again = i == 1 && work > 0 && model_.linked();
    results[i] = near.Search(again ? best_.plan : RoundRelaxation(near, relaxation, empty, seed),
                             work, seed);
  });
  next_seed_ += results.size();
  for (const RoutedPlan& result : results) best_ = Merge(std::move(best_), result);
  if (pool_.empty()) return;
  RoutedPlan& member = pool_[next_seed_ / 2 % pool_.size()];
  for (RoutedPlan& result : results)
    member = member.plan.empty() ? std::move(result) : Merge(std::move(member), std::move(result));
  best_ = Merge(std::move(best_), member);
}

bool Heuristics::Improve(const Relaxation& relaxation) {
  SiteLists sites = ChooseCandidates(model_, relaxation, best_.plan);
  if (!model_.linked() && credit_ >= next_work_) AddPromising(model_, relaxation, sites[0]);
  for (const RoutedPlan& member : pool_) {
    if (!member.plan.empty())
      sites[0].insert(sites[0].end(), member.plan[0].begin(), member.plan[0].end());
  }
  sites[0] = k_median::Distinct(std::move(sites[0]));
  const Neighbourhood near(model_, std::move(sites), team_);
  const double before = best_.cost;
  if (credit_ < next_work_) SearchTwice(near, relaxation, /*work=*/0);
  while (credit_ >= next_work_ && best_.cost == before) {
    credit_ -= next_work_;
    SearchTwice(near, relaxation, next_work_);
    next_work_ = std::min<int64_t>(2 * next_work_, kLongestInRounds * round_work_);
  }
  if (best_.cost >= before) return false;
  best_ = Merge(best_, near.Search(best_.plan, /*work=*/0, next_seed_));
  return true;
}

}  // namespace relocus::covering
