#pragma once

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/engines/facility_location/plan.h"

namespace relocus::facility_location {

// Gives one client at a time its shortest path through a stretch of steps, at what each slot would
// add to the plan. Assumed openings and caps bend those costs, which is how a search steers it.
class Router {
 public:
  // Appends the slots that a visit may choose from. Its solo slot is always among them.
  using Choices = absl::FunctionRef<void(int visit, std::vector<int>& slots)>;

  explicit Router(const Model& model);

  // The slot counts as open already, in sum of radii with at least this radius.
  void AssumeOpen(int slot, float radius);
  // No visit that costs more than `radius` may use the slot.
  void Cap(int slot, float radius);
  float assumed_radius(int slot) const { return assumed_[model_.slot(slot).opening]; }
  float cap(int slot) const { return caps_[slot]; }
  void Reset();

  // Serves `visit` and the unserved visits that follow it. Opening costs count `discount` times.
  // False, and nothing is served, if the caps leave no way.
  bool Route(Plan& plan, int visit, Choices choices, float discount = 1);

  int64_t work() const { return work_; }

 private:
  struct Label {
    double cost;
    int slot;
    int parent;
  };

  float Added(const Plan& plan, int slot, float cost, float discount) const;

  const Model& model_;
  std::vector<float> assumed_;  // By opening.
  std::vector<float> caps_;     // By slot.
  std::vector<int> bent_;
  std::vector<int> label_of_;  // By slot. It may be left over from an earlier call.
  std::vector<Label> labels_;
  std::vector<int> slots_;
  std::vector<float> costs_;
  int64_t work_ = 0;
};

}  // namespace relocus::facility_location
