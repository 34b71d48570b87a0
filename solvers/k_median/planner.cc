#include "solvers/k_median/planner.h"

#include <algorithm>
#include <utility>

#include "solvers/k_median/crossover.h"
#include "solvers/k_median/local_search.h"
#include "solvers/k_median/rounding.h"

namespace relocus::k_median {
namespace {

constexpr double kCandidatesPerFacility = 1.6;
constexpr int kExtraCandidates = 50;
// In scales above the client's price.
constexpr float kFarthestCap = 1.5F;

}  // namespace

Planner::Planner(const Model& model, OnPlan on_plan, Team& team, uint64_t seed)
    : model_(model),
      on_plan_(std::move(on_plan)),
      team_(team),
      next_seed_(seed * 0x9E3779B97F4A7C15),
      least_caps_(model.block_count()) {}

bool Planner::Offer(const PricedPlan& priced) {
  if (priced.cost >= best_.cost) return false;
  best_ = priced;
  if (model_.Feasible(best_.cost)) on_plan_(best_);
  return true;
}

// The best plan's sites and the live ones. Paths are dear to search, so they get the most open
// only.
SiteLists Planner::ChooseCandidates(const Relaxation& relaxation) const {
  SiteLists sites = best_.plan;
  for (int t = 0; t < sites.size(); ++t) {
    std::vector<LiveSite> live = relaxation.layers[t].sites;
    const size_t most = kCandidatesPerFacility * model_.k() + kExtraCandidates;
    if (model_.linked() && live.size() > most) {
      std::ranges::stable_sort(
          live, {}, [](const LiveSite& site) { return std::pair(-site.open, site.idle); });
      live.resize(most);
    }
    for (const LiveSite& site : live) sites[t].push_back(site.site);
    sites[t] = Distinct(std::move(sites[t]));
  }
  return sites;
}

// A search needs to see as far as a client's second facility.
std::vector<Lanes> Planner::Caps(const Relaxation& relaxation) const {
  std::vector<Lanes> caps(model_.block_count());
  for (int b = 0; b < caps.size(); ++b) {
    const Lanes scales = PriceScales(model_, relaxation, b);
    for (int lane = 0; lane < kLanes; ++lane) {
      const float price = relaxation.prices[b][lane];
      const float second =
          std::min<float>(1.1F * best_.served[b].second[lane], price + kFarthestCap * scales[lane]);
      caps[b][lane] =
          std::min(std::max({price + 0.3F * scales[lane], second, least_caps_[b][lane]}),
                   model_.ceiling(b)[lane]);
    }
  }
  return caps;
}

void Planner::Widen(const std::vector<Lanes>& caps, const PricedPlan& priced) {
  for (int b = 0; b < caps.size(); ++b) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const float cost = priced.served[b].first[lane];
      if (cost > caps[b][lane]) least_caps_[b][lane] = std::max(least_caps_[b][lane], 1.2F * cost);
    }
  }
}

PricedPlan Planner::Merge(PricedPlan base, PricedPlan other) const {
  if (other.cost < base.cost) std::swap(base, other);
  std::optional<Plan> child = Cross(model_, base, other);
  if (!child) return base;
  Rematch(model_, *child, team_);
  PricedPlan priced = PricePlan(model_, std::move(*child), team_);
  return priced.cost <= base.cost ? std::move(priced) : std::move(base);
}

bool Planner::Improve(const Relaxation& relaxation, int attempts) {
  const std::vector<Lanes> caps = Caps(relaxation);
  const Candidates candidates(model_, ChooseCandidates(relaxation), caps, team_);
  std::vector<PricedPlan> results(attempts);
  team_.ForEach(attempts, [&](int i, int /*member*/) {
    // Once rounding finds nothing, half of the searches start from the best plan instead.
    Plan plan = stuck_ && !model_.linked() && i % 2 == 1
                    ? Shake(candidates, best_.plan, next_seed_ + i)
                    : RoundRelaxation(candidates, relaxation, next_seed_ + i);
    Team alone(1, model_.stop());
    ImprovePlan(candidates, caps, plan);
    results[i] = PricePlan(model_, std::move(plan), alone);
  });
  next_seed_ += attempts;
  PricedPlan merged = best_;
  for (PricedPlan& result : results) {
    Widen(caps, result);
    merged = Merge(std::move(merged), std::move(result));
  }
  stuck_ = !Offer(merged);
  if (stuck_) {
    // Drifting among plans of one cost opens up new neighbours.
    best_ = std::move(merged);
    return false;
  }
  ImprovePlan(candidates, caps, merged.plan);
  if (merged.plan == best_.plan) return true;
  PricedPlan polished = PricePlan(model_, std::move(merged.plan), team_);
  Widen(caps, polished);
  Offer(Merge(best_, std::move(polished)));
  return true;
}

}  // namespace relocus::k_median
