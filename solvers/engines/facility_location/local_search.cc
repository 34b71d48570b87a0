#include "solvers/engines/facility_location/local_search.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/uniform.h"

namespace relocus::facility_location {
namespace {

constexpr size_t kMostNear = 20;
constexpr int kListingWork = 40;
// Clients are routed afresh this many steps beyond a stretch, so that their switches can shift.
constexpr int kExtraSteps = 2;
// The share of tries that start where the plan and the relaxation disagree.
constexpr double kGuidedShare = 0.6;

}  // namespace

LocalSearch::LocalSearch(const Model& model, Router& router, std::mt19937_64& random, Stop& stop)
    : model_(model),
      router_(router),
      random_(random),
      stop_(stop),
      former_(model.visit_count(), kNone),
      near_(model.step_count()) {}

void LocalSearch::Improve(Plan& plan, const Relaxation* guide, int64_t work) {
  plan_ = &plan;
  guide_ = guide;
  disagreements_.clear();
  if (guide != nullptr) FindDisagreements();
  for (const int64_t end = Work() + work; Work() < end && model_.visit_count() > 0;) {
    stop_.Check();
    Try();
  }
}

void LocalSearch::FindDisagreements() {
  for (int s = 0; s < model_.slot_count(); ++s) {
    const bool open = plan_->users(model_.slot(s).opening) > 0;
    const float radius = !open ? kClosed : model_.radii() ? plan_->radius(s) : 0;
    for (const float level : {0.03F, 0.15F, 0.35F, 0.65F, 0.9F}) {
      if (guide_->RadiusAt(s, level) != radius) disagreements_.push_back(s);
    }
  }
}

void LocalSearch::Try() {
  work_ += 50;
  if (!disagreements_.empty() && Uniform(random_) < kGuidedShare) {
    FollowGuide(AnyOf(disagreements_, random_));
  } else if (const int visit = random_() % model_.visit_count(); model_.client(visit) != kNone) {
    Wander(visit);
  }
  if (!displaced_.empty()) Reroute() && plan_->Change() <= 0 ? plan_->Keep() : plan_->Undo();
  router_.Reset();
  for (const int visit : lifted_) former_[visit] = kNone;
  opened_.clear();
  displaced_.clear();
  lifted_.clear();
}

// The steps around the slot's in which its site fits, each way as far as chance says. The chance of
// a length falls with it, so that long stretches take no more time in all than short ones.
void LocalSearch::ChooseStretch(int slot, absl::FunctionRef<bool(int slot)> fits) {
  first_ = 0;
  last_ = model_.step_count() - 1;
  if (model_.open_once()) return;
  const auto extent = [&](int Slot::*next) {
    int s = slot;
    for (double left = OneIn(4) ? 0 : 4 / Uniform(random_) - 3; left >= 1; --left) {
      if (model_.slot(s).*next == kNone || !fits(model_.slot(s).*next)) break;
      s = model_.slot(s).*next;
    }
    return model_.slot(s).step;
  };
  first_ = extent(&Slot::before);
  last_ = extent(&Slot::after);
}

void LocalSearch::ForStretch(int site, absl::FunctionRef<void(int slot)> act) {
  for (int t = first_; t <= last_; ++t) {
    if (const int s = model_.SlotAt(t, site); s != kNone) act(s);
  }
  work_ += last_ - first_;
}

void LocalSearch::FollowGuide(int slot) {
  const float level = guide_->openness[model_.slot(slot).opening] * Uniform(random_);
  const auto radius = [&](int s) {
    return plan_->users(model_.slot(s).opening) == 0 ? kClosed
           : model_.radii()                          ? plan_->radius(s)
                                                     : 0;
  };
  const int site = model_.slot(slot).site;
  if (guide_->RadiusAt(slot, level) > radius(slot)) {
    ChooseStretch(slot, [&](int s) { return guide_->RadiusAt(s, level) > radius(s); });
    ForStretch(site, [&](int s) { Open(s, guide_->RadiusAt(s, level)); });
    for (int rivals = random_() % 3; rivals > 0; --rivals) ShrinkRival(slot);
    return;
  }
  const float higher = Uniform(random_);
  const auto wanted = [&](int s) { return guide_->RadiusAt(s, higher); };
  if (wanted(slot) >= radius(slot)) return;
  ChooseStretch(slot, [&](int s) { return wanted(s) < radius(s); });
  ForStretch(site, [&](int s) { Shrink(s, wanted(s)); });
  // The site to which the guide sends one of the displaced takes over.
  if (displaced_.empty() || OneIn(3)) return;
  const int visit = AnyOf(displaced_, random_);
  double left = Uniform(random_);
  for (const int c : guide_->cells_in(visit / kLanes)) {
    if ((left -= guide_->cells[c].share[visit % kLanes]) > 0) continue;
    if (const int heir = model_.slot(guide_->cell_slots[c]).site; heir != site) {
      ForStretch(heir, [&](int s) { Open(s, guide_->RadiusAt(s, 0.05F)); });
    }
    break;
  }
}

void LocalSearch::Wander(int visit) {
  const int slot = plan_->at(visit);
  const int site = model_.slot(slot).site;
  const int t = model_.step_of(visit);
  ChooseStretch(slot, [&](int s) { return !plan_->members(s).empty(); });
  // Another site: that of a member alone, one that serves it before or after, or a near one.
  int other = model_.solo(visit);
  if (const int beside = OneIn(2) ? model_.Before(visit) : model_.After(visit);
      beside != kNone &&
      plan_->at(beside) != (beside < visit ? model_.slot(slot).before : model_.slot(slot).after)) {
    other = plan_->at(beside);
  } else if (model_.sparse(t)) {
    ways_.assign(1, other);
    if (OneIn(4))
      model_.ListWays(
          visit, [](int /*slot*/) { return true; }, ways_);
    other = AnyOf(ways_, random_);
  } else if (OneIn(2)) {
    const int count = model_.first_slot(t + 1) - model_.first_slot(t);
    other = model_.first_slot(t) + random_() % count;
    for (int draws = random_() % (plan_->open_slots(t).size() + 1); draws > 0; --draws, ++work_) {
      const int drawn = model_.first_slot(t) + random_() % count;
      if (model_.Cost(drawn, visit) < model_.Cost(other, visit)) other = drawn;
    }
  }
  const int other_site = model_.slot(other).site;
  switch (other_site == site ? random_() % 2 : random_() % 5) {
    case 0:
      return ForStretch(site, [&](int s) { Shrink(s, kClosed); });
    case 1:
      // The client alone is sent on its way, or in sum of radii with all that are farther.
      if (!model_.radii()) return Displace(visit);
      return ForStretch(site, [&, part = plan_->paid(visit) / plan_->radius(slot) * 0.999F](int s) {
        if (plan_->radius(s) > 0 && part >= 0) Shrink(s, plan_->radius(s) * part);
      });
    case 2:
      if (!model_.radii()) return ForStretch(other_site, [&](int s) { Open(s, 0); });
      // Two groups merge.
      Replace(site, other_site);
      return Replace(model_.slot(AnyOf(plan_->open_slots(t), random_)).site, other_site);
    default:
      Replace(site, other_site);
  }
}

void LocalSearch::Replace(int old_site, int new_site) {
  if (old_site == new_site) return;
  ForStretch(old_site, [&](int s) {
    const int heir = model_.SlotAt(model_.slot(s).step, new_site);
    if (heir == kNone || (plan_->members(s).empty() && !model_.open_once())) return;
    float radius = 0;
    for (const int visit : model_.radii() ? plan_->members(s) : std::span<const int>()) {
      if (const float cost = model_.Cost(heir, visit); cost < kNoWay)
        radius = std::max(radius, cost);
    }
    Shrink(s, kClosed);
    Open(heir, radius);
  });
}

// Closes a site that the opening of `slot` draws a client from.
void LocalSearch::ShrinkRival(int slot) {
  if (displaced_.empty()) return;
  const int site = model_.slot(plan_->at(AnyOf(displaced_, random_))).site;
  if (site != model_.slot(slot).site) ForStretch(site, [&](int s) { Shrink(s, kClosed); });
}

void LocalSearch::Open(int slot, float radius) {
  if (radius == kClosed) return;
  router_.AssumeOpen(slot, radius);
  opened_.push_back(slot);
  const Row row = model_.RowOf(slot, row_);
  const Slot& opened = model_.slot(slot);
  for (int entry = 0; entry < kLanes * row.size(); ++entry) {
    const int v = row.visit(entry);
    const float cost = At(row.costs, entry);
    if (cost > (model_.radii() ? radius : plan_->paid(v) + model_.switching()) ||
        plan_->at(v) == slot)
      continue;
    const auto comes_from = [&](int visit, int same) {
      return visit != kNone && plan_->at(visit) == same;
    };
    if (model_.radii() || cost < plan_->paid(v) || comes_from(model_.Before(v), opened.before) ||
        comes_from(model_.After(v), opened.after))
      Displace(v);
  }
  work_ += 2 * row.size();
}

void LocalSearch::Shrink(int slot, float radius) {
  if (!model_.radii() && radius != kClosed) return;
  router_.Cap(slot, radius);
  for (const int visit : plan_->members(slot)) {
    if (plan_->paid(visit) > radius) Displace(visit);
  }
  work_ += plan_->members(slot).size();
}

void LocalSearch::Displace(int visit) {
  if (former_[visit] != kNone) return;
  former_[visit] = plan_->at(visit);
  displaced_.push_back(visit);
  lifted_.push_back(visit);
}

void LocalSearch::FindNearSlots() {
  for (const int visit : lifted_) near_[model_.step_of(visit)].clear();
  for (const int visit : lifted_) {
    const int t = model_.step_of(visit);
    if (!near_[t].empty() || model_.sparse(t)) continue;
    const std::span<const int> open = plan_->open_slots(t);
    near_[t].assign(open.begin(), open.end());
    work_ += open.size();
    if (open.size() <= kMostNear) continue;
    ranked_.clear();
    for (const int s : open)
      ranked_.emplace_back(model_.Cost(s, visit) - std::max(plan_->radius(s), 0.0F), s);
    std::ranges::nth_element(ranked_, ranked_.begin() + kMostNear);
    near_[t].resize(kMostNear);
    for (size_t i = 0; i < kMostNear; ++i) near_[t][i] = ranked_[i].second;
    work_ += 2 * open.size();
  }
  for (const int s : opened_) {
    if (!model_.sparse(model_.slot(s).step)) near_[model_.slot(s).step].push_back(s);
  }
}

bool LocalSearch::Reroute() {
  for (const int visit : displaced_) {
    for (const auto next : {&Model::Before, &Model::After}) {
      for (int v = (model_.*next)(visit); v != kNone && former_[v] == kNone;
           v = (model_.*next)(v)) {
        if (model_.step_of(v) < first_ - kExtraSteps || model_.step_of(v) > last_ + kExtraSteps)
          break;
        // Nothing is wrong with this visit's slot, so it can go back there as before.
        former_[v] = plan_->at(v);
        router_.AssumeOpen(former_[v], plan_->paid(v));
        lifted_.push_back(v);
      }
    }
  }
  FindNearSlots();
  starts_.clear();
  for (const int visit : lifted_) {
    plan_->Set(visit, kNone);
    if (const int before = model_.Before(visit); before == kNone || former_[before] == kNone)
      starts_.push_back(visit);
  }
  work_ += 12 * lifted_.size();
  plan_->Change();
  Shuffle(starts_, random_);
  const auto choices = [&](int visit, std::vector<int>& slots) {
    const std::vector<int>& near = near_[model_.step_of(visit)];
    slots.push_back(former_[visit]);
    slots.insert(slots.end(), near.begin(), near.end());
    if (!model_.sparse(model_.step_of(visit))) return;
    const auto open = [&](int slot) {
      return !plan_->members(slot).empty() || router_.assumed_radius(slot) != kClosed;
    };
    model_.ListWays(visit, open, slots);
    work_ += kListingWork;
  };
  return std::ranges::all_of(starts_,
                             [&](int visit) { return router_.Route(*plan_, visit, choices); });
}

}  // namespace relocus::facility_location
