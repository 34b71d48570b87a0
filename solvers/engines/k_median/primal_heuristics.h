#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "solvers/engines/k_median/fleet/tree.h"
#include "solvers/engines/k_median/multipliers.h"
#include "solvers/engines/k_median/swap_gains.h"

namespace relocus::k_median {

// Keeps the engine's best plan, makes new ones from the relaxation, and passes each improvement on.
class PrimalHeuristics final : public Heuristics {
 public:
  using OnPlan = std::function<void(const CostedPlan& feasible)>;

  PrimalHeuristics(const Model& model, OnPlan on_plan, Team& team, uint64_t seed);

  // Its cost is infinite until the first offer. It need not be feasible.
  const CostedPlan& best() const { return best_; }

  // `costed` must be matched. True if it is the best so far.
  bool Offer(const CostedPlan& costed);

  double best_cost() const override { return best_.cost; }
  const Plan& best_plan() const override { return best_.plan; }
  double OfferSites(Plan plan) override;
  // Takes from such a plan the patches where it beats the best.
  void Cross(Plan plan);
  // Rounds the relaxation twice, searches from each plan, and crosses the results with the best.
  bool Improve(const Relaxation& relaxation) override;

  // Without a relaxation: searches from the best plan and from another, among a few sites at a
  // time, and goes on from their cross. The model is not linked, and the plan feasible.
  void Descend();

 private:
  // Searches from the best plan in these rounds of a descent, while that gains much.
  void SearchAround(int begin, int end, int attempts);
  // Searches from start(seed) for `attempts` seeds, and crosses the results with the best plan.
  CostedPlan Search(const Candidates& candidates, const std::vector<Lanes>& caps, int attempts,
                    absl::FunctionRef<Plan(int attempt, uint64_t seed)> start);

  std::vector<Lanes> Caps(const Relaxation& relaxation) const;
  void Widen(const std::vector<Lanes>& caps, const CostedPlan& costed);
  CostedPlan Merge(CostedPlan base, CostedPlan other) const;

  const Model& model_;
  const OnPlan on_plan_;
  Team& team_;
  uint64_t next_seed_;
  bool stuck_ = false;  // Whether the last attempts found nothing better.
  CostedPlan best_;
  // By block: caps that turned out to be needed, since a search left the client farther away.
  std::vector<Lanes> least_caps_;
};

}  // namespace relocus::k_median
