#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "solvers/engines/facility_location/relaxation.h"
#include "solvers/engines/facility_location/router.h"

namespace relocus::facility_location {

// A ruin-and-recreate local search. It opens, closes, swaps, widens or shrinks a site over a
// stretch of steps, routes the clients that this touches afresh, and keeps the result unless it
// costs more.
class LocalSearch {
 public:
  LocalSearch(const Model& model, Router& router, std::mt19937_64& random, Stop& stop);

  // Tries random moves until they have taken `work` elementary steps. Most follow `guide`, if there
  // is one, where it disagrees with the plan.
  void Improve(Plan& plan, const Relaxation* guide, int64_t work);

 private:
  int64_t Work() const { return work_ + router_.work(); }
  bool OneIn(int n) { return random_() % n == 0; }
  void FindDisagreements();
  void Try();
  void FollowGuide(int slot);
  void Wander(int visit);
  void ChooseStretch(int slot, absl::FunctionRef<bool(int slot)> fits);
  void ForStretch(int site, absl::FunctionRef<void(int slot)> act);
  void Open(int slot, float radius);
  void Shrink(int slot, float radius);
  void Replace(int old_site, int new_site);
  void ShrinkRival(int slot);
  void Displace(int visit);
  void FindNearSlots();
  bool Reroute();

  const Model& model_;
  Router& router_;
  std::mt19937_64& random_;
  Stop& stop_;
  Plan* plan_ = nullptr;
  const Relaxation* guide_ = nullptr;
  std::vector<int> disagreements_;  // Slots on which the guide and the plan disagree.
  int64_t work_ = 0;

  // The move at hand.
  int first_ = 0;
  int last_ = 0;
  std::vector<int> opened_;
  std::vector<int> displaced_;          // Visits that the move is meant to send elsewhere.
  std::vector<int> lifted_;             // Those, and their clients' other visits nearby in time.
  std::vector<int> former_;             // By visit: its slot if it is lifted, and else kNone.
  std::vector<std::vector<int>> near_;  // By step: the slots to choose from, unless it is sparse.
  std::vector<int> ways_;
  std::vector<int> starts_;
  std::vector<std::pair<float, int>> ranked_;
  std::vector<Lanes> row_;
};

}  // namespace relocus::facility_location
