#include "solvers/engines/facility_location/construction.h"

#include <algorithm>
#include <utility>

#include "solvers/base/uniform.h"
#include "solvers/math/disjoint_sets.h"

namespace relocus::facility_location {
namespace {

// With no more open slots in a step, a client considers them all.
constexpr size_t kFewOpen = 48;
// A ball opened for a client reaches as far as this part of the client's share does.
constexpr float kCoveredLevel = 0.6;

// The first visit of each stay, in random order.
std::vector<int> Arrivals(const Model& model, std::mt19937_64& random) {
  std::vector<int> visits;
  for (int v = 0; v < model.visit_count(); ++v) {
    if (model.client(v) != kNone && model.Before(v) == kNone) visits.push_back(v);
  }
  Shuffle(visits, random);
  return visits;
}

// Has the router assume those slots open that the relaxation opens.
class Opener {
 public:
  Opener(const Relaxation& relaxation, Router& router)
      : relaxation_(relaxation),
        model_(relaxation.model),
        router_(router),
        thresholds_(model_.site_count()),
        open_(model_.step_count()),
        used_(model_.block_count()) {
    for (int s = 0; s < model_.slot_count(); ++s) {
      if (relaxation.openness[model_.slot(s).opening] == 0 && relaxation.range_of(s).low == kClosed)
        continue;
      for (int c = relaxation.cell_starts[s]; c < relaxation.cell_starts[s + 1]; ++c)
        used_[relaxation.cells[c].block].emplace_back(s, c);
    }
  }

  void OpenAboveThresholds(double spread, std::mt19937_64& random) {
    for (float& threshold : thresholds_) threshold = 0.5 + spread * (2 * Uniform(random) - 1);
    for (int s = 0; s < model_.slot_count(); ++s)
      Open(s, relaxation_.RadiusAt(s, thresholds_[model_.slot(s).site]));
  }

  struct Wish {
    int slot = kNone;
    float merit = 0;
    float level = 0;
  };

  // If nothing is open that the visit would go to, the slot that most nearly was.
  Wish Best(int visit) const {
    const int lane = visit % kLanes;
    Wish best;
    for (const auto& [s, c] : used_[visit / kLanes]) {
      const float share = relaxation_.cells[c].share[lane];
      if (router_.assumed_radius(s) != kClosed &&
          (share > 0 || model_.radii() || relaxation_.cells[c].contribution[lane] > 0) &&
          (!model_.radii() || model_.Cost(s, visit) <= router_.assumed_radius(s)))
        return {};
      const Slot& slot = model_.slot(s);
      const auto is_open = [&](int other) {
        return other != kNone && router_.assumed_radius(other) != kClosed ? 1 : 0;
      };
      const float merit =
          share / thresholds_[slot.site] * (1 + is_open(slot.before) + is_open(slot.after));
      if (merit > best.merit) best = {s, merit, share};
    }
    return best;
  }

  void OpenFor(int visit) {
    const auto [slot, merit, level] = Best(visit);
    if (slot != kNone) Open(slot, relaxation_.RadiusAt(slot, level * kCoveredLevel));
  }

  void ListFor(int visit, std::vector<int>& slots) const {
    const std::vector<int>& open = open_[model_.step_of(visit)];
    if (open.size() <= kFewOpen) return void(slots.insert(slots.end(), open.begin(), open.end()));
    for (const auto& [s, c] : used_[visit / kLanes]) {
      if (router_.assumed_radius(s) != kClosed) slots.push_back(s);
    }
  }

 private:
  void Open(int slot, float radius) {
    if (radius == kClosed) return;
    if (router_.assumed_radius(slot) == kClosed) {
      for (const int s : model_.slots_of(model_.slot(slot).opening))
        open_[model_.slot(s).step].push_back(s);
    }
    router_.AssumeOpen(slot, radius);
  }

  const Relaxation& relaxation_;
  const Model& model_;
  Router& router_;
  std::vector<float> thresholds_;
  std::vector<std::vector<int>> open_;  // By step.
  std::vector<std::vector<std::pair<int, int>>>
      used_;  // By block: the slots in use, and their cells.
};

}  // namespace

Plan FirstPlan(Router& router, const Model& model, std::mt19937_64& random, Stop& stop) {
  Plan plan(model);
  const auto open = [&](int visit, std::vector<int>& slots) {
    if (model.sparse(model.step_of(visit))) {
      model.ListWays(
          visit, [&](int slot) { return !plan.members(slot).empty(); }, slots);
    } else {
      const std::span<const int> all = plan.open_slots(model.step_of(visit));
      slots.insert(slots.end(), all.begin(), all.end());
    }
    // Staying at a site of one's own must be a choice too.
    for (const int near : {model.Before(visit), model.After(visit)}) {
      if (near == kNone) continue;
      const Slot& solo = model.slot(model.solo(near));
      if (const int same = near < visit ? solo.after : solo.before; same != kNone)
        slots.push_back(same);
    }
  };
  for (const int visit : Arrivals(model, random)) {
    stop.Check();
    router.Route(plan, visit, open, Uniform(random));
    plan.Keep();
  }
  return plan;
}

std::optional<Plan> OneGroup(const Model& model, Stop& stop) {
  std::vector<double> labels(model.slot_count());
  std::vector<int> parents(model.slot_count(), kNone);
  std::vector<Lanes> scratch;
  int best = kNone;
  for (int t = 0; t < model.step_count(); ++t) {
    if (model.width(t) == 0) continue;
    double switching = 0;
    for (int v = model.first_visit(t); v < model.first_visit(t + 1); ++v) {
      if (model.client(v) != kNone && model.Before(v) != kNone) switching += model.switching();
    }
    const int previous = std::exchange(best, model.first_slot(t));
    for (int s = model.first_slot(t); s < model.first_slot(t + 1); ++s) {
      if (s % 16 == 0) stop.Check();
      const int same = switching > 0 ? model.slot(s).before : kNone;
      const bool stays = same != kNone && labels[same] <= labels[previous] + switching;
      parents[s] = stays ? same : previous;
      const Row row = model.RowOf(s, scratch);
      float radius = row.size() < model.width(t) ? kNoWay : 0;
      for (int v = model.first_visit(t); v < model.first_visit(t + 1) && radius < kNoWay; ++v) {
        if (model.client(v) != kNone)
          radius = std::max(radius, At(row.costs, v - model.first_visit(t)));
      }
      labels[s] = (previous == kNone ? 0 : labels[parents[s]] + (stays ? 0 : switching)) +
                  model.opening_cost(s) + radius;
      if (labels[s] < labels[best]) best = s;
    }
  }
  if (best == kNone || labels[best] == kInfinity) return std::nullopt;
  std::vector<int> at(model.visit_count(), kNone);
  for (; best != kNone; best = parents[best]) {
    const int t = model.slot(best).step;
    for (int v = model.first_visit(t); v < model.first_visit(t + 1); ++v)
      at[v] = model.client(v) == kNone ? kNone : best;
  }
  return Plan(model, at);
}

Plan Round(const Relaxation& relaxation, double spread, Router& router, std::mt19937_64& random,
           Stop& stop) {
  const Model& model = relaxation.model;
  Opener opener(relaxation, router);
  opener.OpenAboveThresholds(spread, random);
  // Step by step and the surest first, so that a group's sites continue those before them.
  for (int t = 0; t < model.step_count(); ++t) {
    std::vector<std::pair<float, int>> unsure;
    for (int v = model.first_visit(t); v < model.first_visit(t + 1); ++v) {
      if (v % kLanes == 0) stop.Check();
      if (const float merit = opener.Best(v).merit; merit > 0) unsure.emplace_back(-merit, v);
    }
    std::ranges::sort(unsure);
    for (const auto& [merit, visit] : unsure) {
      stop.Check();
      opener.OpenFor(visit);
    }
  }
  Plan plan(model);
  for (const int visit : Arrivals(model, random)) {
    stop.Check();
    router.Route(plan, visit, [&](int v, std::vector<int>& slots) { opener.ListFor(v, slots); });
    plan.Keep();
  }
  router.Reset();
  return plan;
}

Plan RouteWithinRanges(const Relaxation& relaxation, Router& router, std::mt19937_64& random,
                       Stop& stop) {
  const Model& model = relaxation.model;
  for (int s = 0; s < model.slot_count(); ++s) {
    if (relaxation.range_of(s).low != kClosed) router.AssumeOpen(s, relaxation.range_of(s).low);
  }
  const auto allowed = [&](int visit, std::vector<int>& slots) {
    const int t = model.step_of(visit);
    const auto may_open = [&](int slot) { return relaxation.range_of(slot).high != kClosed; };
    if (model.sparse(t)) return model.ListWays(visit, may_open, slots);
    for (int s = model.first_slot(t); s < model.first_slot(t + 1); ++s) {
      if (may_open(s)) slots.push_back(s);
    }
  };
  Plan plan(model);
  for (const int visit : Arrivals(model, random)) {
    stop.Check();
    router.Route(plan, visit, allowed);
    plan.Keep();
  }
  router.Reset();
  return plan;
}

void TakeCheaperPatches(const Plan& other, Plan& plan) {
  const Model& model = plan.model();
  const auto opening_of = [&](int visit) { return model.slot(plan.at(visit)).opening; };
  const auto differs = [&](int visit) {
    return visit != kNone && plan.at(visit) != other.at(visit);
  };
  DisjointSets patches(model.opening_count());
  std::vector<std::pair<int, int>> visits;
  for (int v = 0; v < model.visit_count(); ++v) {
    if (!differs(v)) continue;
    visits.emplace_back(0, v);
    patches.Join(opening_of(v), model.slot(other.at(v)).opening);
    if (model.switching() > 0 && differs(model.Before(v)))
      patches.Join(opening_of(v), opening_of(model.Before(v)));
  }
  for (auto& [patch, visit] : visits) patch = patches.Find(opening_of(visit));
  std::ranges::sort(visits);
  for (size_t i = 0; i < visits.size(); ++i) {
    plan.Set(visits[i].second, other.at(visits[i].second));
    if (i + 1 == visits.size() || visits[i + 1].first != visits[i].first)
      plan.Change() < 0 ? plan.Keep() : plan.Undo();
  }
}

}  // namespace relocus::facility_location
