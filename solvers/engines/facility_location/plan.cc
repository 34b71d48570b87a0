#include "solvers/engines/facility_location/plan.h"

#include <algorithm>

namespace relocus::facility_location {
namespace {

// Takes the entry at `rank` out of a list whose entries know their ranks.
void Remove(std::vector<int>& list, int rank, std::vector<int>& ranks) {
  list[rank] = list.back();
  ranks[list[rank]] = rank;
  list.pop_back();
}

}  // namespace

Plan::Plan(const Model& model)
    : model_(&model),
      at_(model.visit_count(), kNone),
      paid_(model.visit_count()),
      ranks_(model.visit_count()),
      members_(model.slot_count()),
      open_(model.step_count()),
      open_ranks_(model.slot_count()),
      users_(model.opening_count()),
      radii_(model.slot_count(), kClosed),
      is_stale_(model.slot_count()) {}

Plan::Plan(const Model& model, std::span<const int> at) : Plan(model) {
  for (size_t visit = 0; visit < at.size(); ++visit) Move(visit, at[visit]);
  Keep();
}

void Plan::Set(int visit, int slot) {
  if (at_[visit] == slot) return;
  journal_.emplace_back(visit, at_[visit]);
  Move(visit, slot);
}

void Plan::Move(int visit, int slot) {
  if (at_[visit] != kNone) Leave(visit);
  if (slot != kNone) Join(visit, slot);
}

double Plan::Switches(int visit) const {
  const Slot& slot = model_->slot(at_[visit]);
  const auto differs = [&](int other, int same) {
    return other != kNone && at_[other] != kNone && at_[other] != same ? 1.0 : 0.0;
  };
  return model_->switching() *
         (differs(model_->Before(visit), slot.before) + differs(model_->After(visit), slot.after));
}

void Plan::Leave(int visit) {
  const int s = at_[visit];
  const Slot& slot = model_->slot(s);
  change_ -= Switches(visit);
  at_[visit] = kNone;
  Remove(members_[s], ranks_[visit], ranks_);
  if (members_[s].empty()) Remove(open_[slot.step], open_ranks_[s], open_ranks_);
  if (--users_[slot.opening] == 0) change_ -= model_->opening_cost(slot.opening);
  if (!model_->radii()) {
    change_ -= paid_[visit];
  } else if (paid_[visit] == radii_[s] && !is_stale_[s]) {
    is_stale_[s] = true;
    stale_.push_back(s);
  }
}

void Plan::Join(int visit, int s) {
  const Slot& slot = model_->slot(s);
  at_[visit] = s;
  paid_[visit] = model_->Cost(s, visit);
  change_ += Switches(visit);
  if (members_[s].empty()) {
    open_ranks_[s] = open_[slot.step].size();
    open_[slot.step].push_back(s);
  }
  ranks_[visit] = members_[s].size();
  members_[s].push_back(visit);
  if (users_[slot.opening]++ == 0) change_ += model_->opening_cost(slot.opening);
  if (!model_->radii()) {
    change_ += paid_[visit];
  } else if (paid_[visit] > radii_[s]) {
    change_ += paid_[visit] - std::max<double>(radii_[s], 0);
    radii_[s] = paid_[visit];
  }
}

double Plan::Change() {
  for (const int s : stale_) {
    float radius = kClosed;
    for (const int visit : members_[s]) radius = std::max(radius, paid_[visit]);
    change_ += std::max<double>(radius, 0) - radii_[s];
    radii_[s] = radius;
    is_stale_[s] = false;
  }
  stale_.clear();
  return change_;
}

void Plan::Keep() {
  Change();
  change_ = 0;
  journal_.clear();
}

void Plan::Undo() {
  for (; !journal_.empty(); journal_.pop_back())
    Move(journal_.back().first, journal_.back().second);
  Keep();
}

double Plan::Cost() const {
  double cost = 0;
  for (int opening = 0; opening < model_->opening_count(); ++opening) {
    if (users_[opening] > 0)
      cost += double{model_->opening_cost(opening)} + (model_->radii() ? radii_[opening] : 0);
  }
  for (size_t visit = 0; visit < at_.size(); ++visit) {
    if (at_[visit] != kNone) cost += Switches(visit) / 2 + (model_->radii() ? 0 : paid_[visit]);
  }
  return cost;
}

}  // namespace relocus::facility_location
