#include "solvers/papers/shared/group_fractional.h"

#include <algorithm>
#include <numeric>

namespace relocus::papers {

double ShareAt(const std::vector<Portion>& portions, int slot) {
  const auto found = std::ranges::lower_bound(portions, slot, {}, &Portion::slot);
  return found != portions.end() && found->slot == slot ? found->share : 0;
}

double FractionalCosts::total() const {
  return std::reduce(opening.begin(), opening.end()) + service + switching;
}

FractionalCosts CostsOf(const GroupModel& model, const Fractional& x) {
  FractionalCosts costs{std::vector<double>(model.step_count())};
  std::vector<std::vector<std::pair<float, double>>> by_opening(model.opening_count());
  for (int v = 0; v < model.visit_count(); ++v) {
    for (const auto [slot, share] : x[v]) {
      const float cost = model.Cost(slot, v);
      by_opening[model.slot(slot).opening].emplace_back(model.radii() ? cost : 0, share);
      if (!model.radii()) costs.service += share * cost;
      if (const int after = model.After(v); after != kNone) {
        costs.switching +=
            model.switching() * std::max(share - ShareAt(x[after], model.slot(slot).after), 0.0);
      }
    }
  }
  for (int opening = 0; opening < model.opening_count(); ++opening) {
    std::ranges::sort(by_opening[opening], std::greater<>());
    double level = 0;
    for (const auto& [radius, share] : by_opening[opening]) {
      if (share <= level) continue;
      costs.opening[model.slot(model.slots_of(opening)[0]).step] +=
          (share - level) * (double{model.opening_cost(opening)} + radius);
      level = share;
    }
  }
  return costs;
}

std::vector<Interval> Preprocess(const GroupModel& model, Fractional& x) {
  std::vector<Interval> intervals;
  std::vector<bool> done(model.visit_count());
  for (int first = 0; first < model.visit_count(); ++first) {
    if (done[first] || model.client(first) == kNone) continue;
    std::vector<int>& visits = intervals.emplace_back(Interval{{first}}).visits;
    // The least share of each site so far, under its slot in the latest step.
    std::vector<Portion> least = x[first];
    double mass = 1;
    for (int v = model.After(first); v != kNone; v = model.After(v)) {
      std::vector<Portion> next;
      double next_mass = 0;
      for (const auto [slot, share] : least) {
        const int after = model.slot(slot).after;
        const double kept = std::min(share, ShareAt(x[v], after));
        if (kept > 0) next.push_back({after, kept});
        next_mass += kept;
      }
      if (next_mass < 0.5) break;
      least = std::move(next);
      mass = next_mass;
      visits.push_back(v);
    }
    for (Portion& portion : least) portion.share /= mass;
    for (auto v = visits.rbegin(); v != visits.rend(); ++v) {
      x[*v] = least;
      done[*v] = true;
      for (Portion& portion : least) portion.slot = model.slot(portion.slot).before;
    }
  }
  return intervals;
}

}  // namespace relocus::papers
