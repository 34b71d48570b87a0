#include "solvers/engines/capacitated/fleet/schedule.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace relocus::capacitated {
namespace {

// In a cycle, the second lap mends the way back.
constexpr int kLaps = 2;

std::vector<int> SitesOf(const std::vector<int>& sites) { return sites; }
std::vector<int> SitesOf(const std::shared_ptr<const Layout>& layout) { return layout->sites; }

// The k entries of a layer.
template <typename ByStep>
std::vector<int> Posts(const FleetModel& fleet, int t, const ByStep& by_step) {
  std::vector<int> posts(fleet.k());
  const int step = fleet.layers()[t].step;
  if (step < 0) {
    std::iota(posts.begin(), posts.end(), 0);
    return posts;
  }
  posts = SitesOf(by_step[step]);
  std::erase_if(posts,
                [&](int site) { return fleet.steps()[step].choices[site] == Choice::kOpen; });
  posts.resize(fleet.k(), kNone);
  return posts;
}

double ScaledCost(const FleetModel& fleet, const Layout& layout) {
  return layout.feasible() ? layout.cost * fleet.scale() : fleet.forbidden();
}

double MovesCost(const FleetModel& fleet, int t, const Layouts& before, const Layouts& after) {
  const std::vector<int> from = Posts(fleet, t, before);
  const std::vector<int> to = Posts(fleet, fleet.next(t), after);
  const std::vector<int> next = k_median::CheapestMoves(fleet, t, from, to);
  double cost = 0;
  for (int f = 0; f < fleet.k(); ++f) cost += fleet.layers()[t].to_next->Cost(from[f], to[next[f]]);
  return cost;
}

}  // namespace

void ShortenIllegalMoves(const FleetModel& fleet, k_median::SiteLists& by_step) {
  if (fleet.all_moves_legal()) return;
  std::vector<float> spare;
  for (int link = 0; link < (fleet.cyclic() ? kLaps : 1) * fleet.link_count(); ++link) {
    const int t = link % fleet.link_count();
    const k_median::Layer& after = fleet.layers()[fleet.next(t)];
    std::vector<int>& sites = by_step[after.step];
    const std::vector<int> from = Posts(fleet, t, by_step);
    const std::vector<int> to = Posts(fleet, fleet.next(t), by_step);
    const std::vector<int> next = k_median::CheapestMoves(fleet, t, from, to);
    for (int f = 0; f < fleet.k(); ++f) {
      const int wanted = to[next[f]];
      if (fleet.Feasible(fleet.layers()[t].to_next->Cost(from[f], wanted))) continue;
      fleet.stop().Check();
      std::vector<double> lengths(after.sites.size());
      fleet.distances().Table(after.sites, after.sites.subspan(wanted, 1), lengths.data());
      const float* const costs = fleet.layers()[t].to_next->Row(from[f], spare);
      int best = wanted;
      for (int i = 0; i < lengths.size(); ++i) {
        if (fleet.Feasible(costs[i]) && (best == wanted || lengths[i] < lengths[best]) &&
            fleet.steps()[after.step].choices[i] == Choice::kFree &&
            std::ranges::count(sites, i) == 0)
          best = i;
      }
      std::ranges::replace(sites, wanted, best);
    }
  }
}

Schedule Join(const FleetModel& fleet, Layouts layouts, Team& team) {
  k_median::Plan plan;
  for (int t = 0; t < fleet.layer_count(); ++t) plan.push_back(Posts(fleet, t, layouts));
  k_median::Rematch(fleet, plan, team);
  Schedule schedule{std::move(layouts), k_median::Route(fleet, std::move(plan), team)};
  schedule.cost = schedule.routed.cost;
  for (const auto& layout : schedule.layouts) schedule.cost += ScaledCost(fleet, *layout);
  return schedule;
}

Layouts Cross(const FleetModel& fleet, const Layouts& a, const Layouts& b, Team& team) {
  const std::array parents = {&a, &b};
  const int count = fleet.layer_count();
  std::vector<std::array<double, 4>> moves(count);  // By twice the parent before, plus that after.
  team.ForEach(fleet.link_count(), [&](int t, int /*member*/) {
    for (int pair = 0; pair < 4; ++pair)
      moves[t][pair] = MovesCost(fleet, t, *parents[pair / 2], *parents[pair % 2]);
  });
  Layouts best = a;
  double least = kInfinity;
  for (const int first : {0, 1}) {
    // The cost from each layer on, with the way back to the first.
    std::vector<std::array<double, 2>> rest(count + 1, {kInfinity, kInfinity});
    rest[count][first] = 0;
    const auto onward = [&](int t, int own, int next) {
      return moves[t][2 * own + next] + rest[t + 1][next];
    };
    for (int t = count - 1; t >= 0; --t) {
      const int step = fleet.layers()[t].step;
      for (const int own : {0, 1}) {
        rest[t][own] = std::min(onward(t, own, 0), onward(t, own, 1)) +
                       (step < 0 ? 0 : ScaledCost(fleet, *(*parents[own])[step]));
      }
    }
    if (!(rest[0][first] < least)) continue;
    least = rest[0][first];
    for (int t = 0, own = first; t < count; own = onward(t, own, 1) < onward(t, own, 0), ++t) {
      if (const int step = fleet.layers()[t].step; step >= 0) best[step] = (*parents[own])[step];
    }
  }
  return best;
}

Solution ToSolution(const FleetModel& fleet, const Schedule& schedule) {
  Solution solution = k_median::Stands(fleet, schedule.routed);
  for (size_t s = 0; s < solution.steps.size(); ++s) {
    WriteAssignment(fleet.steps()[s], fleet.instance().steps[s], *schedule.layouts[s],
                    solution.steps[s]);
  }
  return solution;
}

Layouts ToLayouts(const FleetModel& fleet, const Solution& solution) {
  Layouts layouts;
  for (int s = 0; s < solution.steps.size(); ++s) {
    StepSolution step = solution.steps[s];
    // A point may be listed as several sites. Here an existing facility has the first of them.
    const std::vector<int>& existing = fleet.layers()[fleet.LayerOf(s)].existing;
    for (size_t e = 0; e < existing.size(); ++e) {
      const uint32_t given = step.facilities[fleet.k() + e];
      std::ranges::replace(step.facilities, existing[e], given);
      step.facilities[fleet.k() + e] = existing[e];
    }
    layouts.push_back(
        std::make_shared<Layout>(ReadLayout(fleet.steps()[s], fleet.instance().steps[s], step)));
  }
  return layouts;
}

}  // namespace relocus::capacitated
