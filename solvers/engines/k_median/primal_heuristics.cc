#include "solvers/engines/k_median/primal_heuristics.h"

#include <algorithm>
#include <random>
#include <utility>

#include "solvers/base/uniform.h"
#include "solvers/engines/k_median/first_plan.h"
#include "solvers/engines/k_median/fleet/crossover.h"
#include "solvers/engines/k_median/fleet/rounding.h"
#include "solvers/engines/k_median/local_search.h"

namespace relocus::k_median {
namespace {

// In scales above the client's multiplier.
constexpr float kFarthestCap = 1.5F;

// A descent has one more round for so many clients to a facility.
constexpr double kClientsPerRound = 40;
constexpr int kMostRoundsApart = 6;
constexpr int kSitesBeside = 12;
constexpr int kCentralSites = 5;
constexpr int kSitesAfar = 8;
constexpr float kCapOverSecond = 1.2F;
constexpr double kIdleGain = 0.001;

void JoinByClients(const Layer& layer, int t, const CostedPlan& base, const CostedPlan& other,
                   Patches& patches) {
  for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
    const Served& before = base.served[b];
    const Served& after = other.served[b];
    for (int lane = 0; lane < kLanes; ++lane) {
      if (before.site[lane] == after.site[lane]) continue;
      const int lost = patches.Surplus(t, before.site[lane], /*in_base=*/true);
      const int gained = patches.Surplus(t, after.site[lane], /*in_base=*/false);
      if (lost == kNone && gained == kNone) continue;
      if (lost != kNone && gained != kNone) patches.Join(lost, gained);
      patches.Charge(std::max(lost, gained), after.first[lane] - before.first[lane]);
    }
  }
}

}  // namespace

PrimalHeuristics::PrimalHeuristics(const Model& model, OnPlan on_plan, Team& team, uint64_t seed)
    : model_(model),
      on_plan_(std::move(on_plan)),
      team_(team),
      next_seed_(seed * 0x9E3779B97F4A7C15),
      least_caps_(model.block_count()) {}

bool PrimalHeuristics::Offer(const CostedPlan& costed) {
  if (costed.cost >= best_.cost) return false;
  best_ = costed;
  if (model_.Feasible(best_.cost)) on_plan_(best_);
  return true;
}

// A search needs to see as far as a client's second facility.
std::vector<Lanes> PrimalHeuristics::Caps(const Relaxation& relaxation) const {
  std::vector<Lanes> caps(model_.block_count());
  for (int b = 0; b < caps.size(); ++b) {
    const Lanes scales = MultiplierScales(model_, relaxation, b);
    for (int lane = 0; lane < kLanes; ++lane) {
      const float multiplier = relaxation.multipliers[b][lane];
      const float second = std::min<float>(1.1F * best_.served[b].second[lane],
                                           multiplier + kFarthestCap * scales[lane]);
      caps[b][lane] =
          std::min(std::max({multiplier + 0.3F * scales[lane], second, least_caps_[b][lane]}),
                   model_.ceiling(b)[lane]);
    }
  }
  return caps;
}

void PrimalHeuristics::Widen(const std::vector<Lanes>& caps, const CostedPlan& costed) {
  for (const Layer& layer : model_.layers()) {
    // With pairs a search sees every way, and widens its own caps.
    for (int b = layer.blocks.begin; b < layer.blocks.end && !layer.sparse; ++b) {
      for (int lane = 0; lane < kLanes; ++lane) {
        const float cost = costed.served[b].first[lane];
        if (cost > caps[b][lane])
          least_caps_[b][lane] = std::max(least_caps_[b][lane], 1.2F * cost);
      }
    }
  }
}

CostedPlan PrimalHeuristics::Merge(CostedPlan base, CostedPlan other) const {
  if (other.cost < base.cost) std::swap(base, other);
  std::optional<Plan> child = PartitionCrossover(model_, base, other, [&](int t, Patches& patches) {
    JoinByClients(model_.layers()[t], t, base, other, patches);
  });
  if (!child) return base;
  Rematch(model_, *child, team_);
  CostedPlan costed = CostPlan(model_, std::move(*child), team_);
  return costed.cost <= base.cost ? std::move(costed) : std::move(base);
}

CostedPlan PrimalHeuristics::Search(const Candidates& candidates, const std::vector<Lanes>& caps,
                                    int attempts,
                                    absl::FunctionRef<Plan(int attempt, uint64_t seed)> start) {
  std::vector<CostedPlan> results(attempts);
  team_.ForEach(attempts, [&](int i, int /*member*/) {
    Plan plan = start(i, next_seed_ + i);
    Team alone(1, model_.stop());
    ImprovePlan(candidates, caps, plan);
    results[i] = CostPlan(model_, std::move(plan), alone);
  });
  next_seed_ += attempts;
  CostedPlan merged = best_;
  for (CostedPlan& result : results) {
    Widen(caps, result);
    merged = Merge(std::move(merged), std::move(result));
  }
  return merged;
}

void PrimalHeuristics::Descend() {
  // The fewer clients a facility has, the more of all sites each round sees.
  const double clients = 1.0 * kLanes * model_.block_count() / model_.layer_count() / model_.k();
  const int rounds = std::min<double>(2 + clients / kClientsPerRound, 2 * kMostRoundsApart);
  std::vector<CostedPlan> ends(2);
  try {
    team_.ForEach(2, [&](int i, int /*member*/) {
      Team alone(1, model_.stop());
      std::mt19937_64 random(next_seed_);
      PrimalHeuristics own(
          model_, i == 0 ? on_plan_ : [](const CostedPlan& /*plan*/) {}, alone, next_seed_ + i);
      own.best_ = i == 0 ? best_ : CostPlan(model_, SpreadPlan(model_, Uniform(random)), alone);
      own.SearchAround(0, std::min(rounds - 1, kMostRoundsApart), 1);
      ends[i] = std::move(own.best_);
    });
    Offer(Merge(std::move(ends[0]), std::move(ends[1])));
    SearchAround(1, std::max(rounds / 2, 2), 2);
  } catch (const OutOfRoom&) {
    // The relaxation keeps fewer costs, and may still fit.
  }
  std::ranges::fill(least_caps_, Lanes{});
}

void PrimalHeuristics::SearchAround(int begin, int end, int attempts) {
  std::mt19937_64 random(next_seed_);
  std::vector<Lanes> caps(model_.block_count());
  for (int round = begin, idle = 0; round < end && idle < 2; ++round) {
    for (int b = 0; b < caps.size(); ++b) {
      const auto& [site, first, second] = best_.served[b];
      for (int lane = 0; lane < kLanes; ++lane) {
        const float next = model_.Feasible(second[lane]) ? second[lane] : 2 * first[lane];
        caps[b][lane] = std::min<float>(kCapOverSecond * next, model_.ceiling(b)[lane]);
      }
    }
    const int beside = round == 0 ? 0 : kSitesBeside;
    const Candidates candidates(
        model_, SitesAround(model_, best_, beside, kCentralSites, kSitesAfar, Uniform(random)),
        caps, team_);
    const double before = best_.cost;
    Offer(Search(candidates, caps, attempts, [&](int attempt, uint64_t seed) {
      return attempt == 0 ? best_.plan : Shake(candidates, best_.plan, seed);
    }));
    idle = best_.cost > before * (1 - kIdleGain) ? idle + 1 : 0;
  }
}

double PrimalHeuristics::OfferSites(Plan plan) {
  Rematch(model_, plan, team_);
  const CostedPlan costed = CostPlan(model_, std::move(plan), team_);
  Offer(costed);
  return costed.cost;
}

void PrimalHeuristics::Cross(Plan plan) {
  Rematch(model_, plan, team_);
  Offer(Merge(best_, CostPlan(model_, std::move(plan), team_)));
}

bool PrimalHeuristics::Improve(const Relaxation& relaxation) {
  const std::vector<Lanes> caps = Caps(relaxation);
  const Candidates candidates(model_, ChooseCandidates(model_, relaxation, best_.plan), caps,
                              team_);
  const auto empty = [&](int t) {
    return std::make_unique<SwapGains>(candidates, t, relaxation.multipliers,
                                       std::span<const int>());
  };
  CostedPlan merged = Search(candidates, caps, /*attempts=*/2, [&](int attempt, uint64_t seed) {
    // Once rounding finds nothing, half of the searches start from the best plan instead.
    return stuck_ && !model_.linked() && attempt % 2 == 1
               ? Shake(candidates, best_.plan, seed)
               : RoundRelaxation(candidates, relaxation, empty, seed);
  });
  stuck_ = !Offer(merged);
  if (stuck_) {
    // Drifting among plans of one cost opens up new neighbours.
    best_ = std::move(merged);
    return false;
  }
  ImprovePlan(candidates, caps, merged.plan);
  if (merged.plan == best_.plan) return true;
  CostedPlan polished = CostPlan(model_, std::move(merged.plan), team_);
  Widen(caps, polished);
  Offer(Merge(best_, std::move(polished)));
  return true;
}

}  // namespace relocus::k_median
