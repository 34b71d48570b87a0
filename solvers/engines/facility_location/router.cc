#include "solvers/engines/facility_location/router.h"

#include <algorithm>
#include <utility>

namespace relocus::facility_location {

Router::Router(const Model& model)
    : model_(model),
      assumed_(model.opening_count(), kClosed),
      caps_(model.slot_count(), kNoWay),
      label_of_(model.slot_count()) {}

void Router::AssumeOpen(int slot, float radius) {
  float& assumed = assumed_[model_.slot(slot).opening];
  if (assumed == kClosed) bent_.push_back(slot);
  assumed = std::max(assumed, radius);
}

void Router::Cap(int slot, float radius) {
  caps_[slot] = radius;
  bent_.push_back(slot);
}

void Router::Reset() {
  for (const int slot : bent_) {
    assumed_[model_.slot(slot).opening] = kClosed;
    caps_[slot] = kNoWay;
  }
  bent_.clear();
}

float Router::Added(const Plan& plan, int slot, float cost, float discount) const {
  if (cost > caps_[slot] || cost == kNoWay) return kNoWay;
  const int opening = model_.slot(slot).opening;
  if (assumed_[opening] == kClosed && plan.users(opening) == 0)
    return cost + discount * model_.opening_cost(opening);
  return model_.radii() ? std::max(cost - std::max(assumed_[opening], plan.radius(slot)), 0.0F)
                        : cost;
}

bool Router::Route(Plan& plan, int visit, Choices choices, float discount) {
  const int before = model_.Before(visit);
  labels_.assign(1, {0, before == kNone ? kNone : plan.at(before), kNone});
  if (before != kNone) label_of_[plan.at(before)] = 0;
  int best = 0;
  int begin = 0;  // Of the labels of the step before.
  int last = kNone;
  for (; visit != kNone; last = std::exchange(visit, model_.After(visit))) {
    // A visit that is served already ends the stretch, and has no choice.
    const bool served = plan.at(visit) != kNone;
    slots_.assign(1, served ? plan.at(visit) : model_.solo(visit));
    if (!served) choices(visit, slots_);
    const int end = labels_.size();
    const int previous = best;
    const double switched =
        labels_[previous].cost + (labels_[previous].slot == kNone ? 0 : model_.switching());
    best = kNone;
    // In a loop of their own, the reads from the table overlap.
    costs_.resize(slots_.size());
    for (size_t i = 0; i < slots_.size(); ++i) costs_[i] = model_.Cost(slots_[i], visit);
    for (size_t i = 0; i < slots_.size(); ++i) {
      const int slot = slots_[i];
      const float added = served ? 0 : Added(plan, slot, costs_[i], discount);
      if (added == kNoWay) continue;
      Label label{switched, slot, previous};
      if (const int same = model_.slot(slot).before; same != kNone) {
        const int stay = label_of_[same];
        if (stay >= begin && stay < end && labels_[stay].slot == same &&
            labels_[stay].cost <= switched) {
          label = {labels_[stay].cost, slot, stay};
        }
      }
      label.cost += added;
      label_of_[slot] = labels_.size();
      if (best == kNone || label.cost < labels_[best].cost) best = labels_.size();
      labels_.push_back(label);
    }
    work_ += slots_.size() + 8;
    if (best == kNone) return false;
    begin = end;
    if (served) {
      best = labels_[best].parent;
      break;
    }
  }
  for (; best > 0; best = labels_[best].parent, last = model_.Before(last))
    plan.Set(last, labels_[best].slot);
  return true;
}

}  // namespace relocus::facility_location
