#include "solvers/engines/covering/coverage/heuristics.h"

#include <algorithm>
#include <iterator>
#include <memory>
#include <random>
#include <utility>

#include "solvers/engines/covering/annealing.h"
#include "solvers/engines/covering/greedy.h"
#include "solvers/engines/covering/tally.h"

namespace relocus::covering {
namespace {

// In about nanoseconds.
constexpr int64_t kFirstWork = 200'000;
constexpr double kWorkGrowth = 1.5;
constexpr int64_t kMostWork = 1'000'000'000;

// The sites that a search may use, and the groups as they see them.
class Neighbourhood : public k_median::CandidateSites {
 public:
  Neighbourhood(const Model& model, SiteLists sites, Team& team)
      : CandidateSites(model, std::move(sites), team),
        model_(model),
        incidences_(model.layer_count()) {
    team.ForEach(incidences_.size(), [&](int t, int /*member*/) {
      const Groups& groups = model.groups(t);
      const int64_t share =
          1 + 2 * kMostEntries * groups.weights.size() / (model.group_count() + 1);
      incidences_[t] = Condense(*groups.reach, sites_[t], groups.weights,
                                std::max(share, kMostEntries / 1024), model.stop());
    });
  }

  std::unique_ptr<Tally> Empty(int t) const {
    return std::make_unique<Tally>(incidences_[t], model_.groups(t).marginals);
  }

  // From a matched plan. Annealing takes about so much work.
  RoutedPlan Search(Plan plan, int64_t work, uint64_t seed) const {
    ToCandidates(plan);
    std::vector<std::unique_ptr<Tally>> layers;
    for (int t = 0; t < plan.size(); ++t) {
      layers.push_back(Empty(t));
      for (const int site : k_median::Working(plan[t])) {
        model_.stop().Check();
        layers[t]->Open(site);
      }
    }
    if (model_.linked()) {
      ImprovePaths(
          *this, [&](int t) -> k_median::Gains& { return *layers[t]; }, [] { return false; }, plan);
    } else {
      std::mt19937_64 random(seed);
      std::vector<int> open = k_median::Working(plan[0]);
      Anneal(*layers[0], work, open, random, model_.stop());
      open.resize(model_.k(), kNone);
      plan[0] = std::move(open);
    }
    ToSites(plan);
    Team alone(1, model_.stop());
    return model_.Cost(std::move(plan), alone);
  }

 private:
  const Model& model_;
  std::vector<Incidence> incidences_;
};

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
    : model_(model), team_(team), next_seed_(seed * 0x9E3779B97F4A7C15), next_work_(kFirstWork) {}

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

bool Heuristics::Improve(const Relaxation& relaxation) {
  const Neighbourhood near(model_, ChooseCandidates(model_, relaxation, best_.plan), team_);
  int64_t work = 0;
  if (credit_ >= next_work_) {
    credit_ -= work = next_work_;
    next_work_ = std::min<int64_t>(next_work_ * kWorkGrowth, kMostWork);
  }
  std::vector<RoutedPlan> results(2);
  team_.ForEachLong(results.size(), [&](int i, int /*member*/) {
    const uint64_t seed = next_seed_ + i;
    results[i] = near.Search(RoundRelaxation(
                                 near, relaxation, [&](int t) { return near.Empty(t); }, seed),
                             work, seed);
  });
  next_seed_ += results.size();
  const double before = best_.cost;
  for (RoutedPlan& result : results) best_ = Merge(best_, std::move(result));
  if (best_.cost >= before) return false;
  best_ = Merge(best_, near.Search(best_.plan, /*work=*/0, next_seed_));
  return true;
}

}  // namespace relocus::covering
