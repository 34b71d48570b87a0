#pragma once

#include <span>
#include <utility>
#include <vector>

#include "solvers/engines/facility_location/model.h"

namespace relocus::facility_location {

// Who is served where, with its cost kept up to date, and changes that can be taken back. A slot is
// open while it has members.
class Plan {
 public:
  explicit Plan(const Model& model);  // Serves nobody.
  Plan(const Model& model, std::span<const int> at);

  const Model& model() const { return *model_; }
  const std::vector<int>& at() const { return at_; }  // By visit: its slot, or kNone.
  int at(int visit) const { return at_[visit]; }
  float paid(int visit) const { return paid_[visit]; }  // Its cost at that slot.
  std::span<const int> members(int slot) const { return members_[slot]; }
  std::span<const int> open_slots(int step) const { return open_[step]; }
  int users(int opening) const { return users_[opening]; }
  // The largest cost of a member, or kClosed. Kept in sum of radii only, and as of the last Change.
  float radius(int slot) const { return radii_[slot]; }

  void Set(int visit, int slot);
  // By how much the cost has risen since the last Keep or Undo.
  double Change();
  void Keep();
  void Undo();

  double Cost() const;  // Counted afresh.

 private:
  void Move(int visit, int slot);
  void Leave(int visit);
  void Join(int visit, int slot);
  double Switches(int visit) const;

  const Model* model_;
  std::vector<int> at_;
  std::vector<float> paid_;
  std::vector<int> ranks_;  // By visit: its position among the members.
  std::vector<std::vector<int>> members_;
  std::vector<std::vector<int>> open_;
  std::vector<int> open_ranks_;
  std::vector<int> users_;
  std::vector<float> radii_;
  std::vector<int> stale_;  // Slots whose radius may have shrunk.
  std::vector<bool> is_stale_;
  std::vector<std::pair<int, int>> journal_;
  double change_ = 0;
};

}  // namespace relocus::facility_location
