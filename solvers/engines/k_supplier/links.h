// Which facility of a step is which of the next.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/k_supplier/model.h"

namespace relocus::k_supplier {

// Sends as many as legal moves allow of the facilities at `nodes`, which are before step t, to its
// sites, which have `room` for so many each. Returns the site of each, or kNone.
std::vector<int> Ship(const Model& model, int t, std::span<const int> nodes,
                      std::span<const int64_t> room);

// Legal moves that join the steps of a plan. Facilities are positions in the plan's list for a
// step, or before the first step the numbers of those that start there.
class Links {
 public:
  // Nothing if there are none. Where it is legal, each facility keeps its position.
  static std::optional<Links> Of(const Model& model, const Plan& plan);

  // The first step that no legal moves lead into, or kNone.
  static int FirstBreak(const Model& model, const Plan& plan) { return Links(model).JoinAll(plan); }

  // For the moves into step t. kNone for one that comes on duty, or goes off.
  int source(int t, int facility) const { return sources_[t][facility]; }
  int target(int t, int facility) const { return targets_[t][facility]; }
  // Where a facility stands before step t.
  int NodeBefore(const Plan& plan, int t, int facility) const;

  // Two facilities before step t exchange their targets, if that is legal.
  void TryTrade(const Plan& plan, int t, int one, int other);

 private:
  explicit Links(const Model& model) : model_(&model) {}
  bool Legal(const Plan& plan, int t, int source, int target) const;
  bool Join(const Plan& plan, int t);
  int JoinAll(const Plan& plan);

  const Model* model_;
  std::vector<std::vector<int>> sources_;
  std::vector<std::vector<int>> targets_;
};

}  // namespace relocus::k_supplier
