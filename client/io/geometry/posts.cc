#include "client/io/geometry/posts.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "proto/solution_codec.h"
#include "solvers/model/problem.h"
#include "solvers/space/pairing.h"

namespace relocus::io {

Posts PostsOf(const v1::Instance& instance, const v1::Solution& plan, int steps) {
  const Ruler ruler(instance);
  const int existing = FleetOf(instance).existing.size();
  Posts posts(steps);
  for (int t = 0; t < steps; ++t) {
    const int own = std::min(t, plan.steps_size() - 1);
    const v1::StepSolution& step = plan.steps(own);
    for (int f = 0; f < step.facilities_size() - existing; ++f) {
      if (Works(step, f)) posts[t].push_back(ruler.sites(own)[step.facilities(f)]);
    }
  }
  return posts;
}

SiteList::SiteList(v1::Instance& instance) : sites_(*instance.mutable_steps(0)->mutable_sites()) {
  for (int site = 0; site < sites_.size(); ++site) positions_.emplace(sites_[site], site);
}

int SiteList::Find(uint32_t point) {
  const auto [found, added] = positions_.emplace(point, sites_.size());
  if (added) sites_.Add(point);
  return found->second;
}

v1::Solution PlanAt(const Posts& posts, v1::Instance& instance) {
  SiteList list(instance);
  std::vector<std::vector<int>> sites(posts.size());
  for (size_t t = 0; t < posts.size(); ++t) {
    for (const uint32_t point : posts[t]) sites[t].push_back(list.Find(point));
  }
  const Ruler ruler(instance);
  v1::Solution plan;
  wire::EncodeSolution(LineUp(ruler.plain(), ruler.distances(), sites, ruler.never()), plan);
  for (int t = 0; t < plan.steps_size(); ++t) AssignNearest(ruler, t, *plan.mutable_steps(t));
  return plan;
}

void AssignNearest(const Ruler& ruler, int t, v1::StepSolution& plan) {
  plan.clear_assignment();
  plan.clear_shares();
  const Problem& problem = ruler.plain().problem;
  const auto* const fewest = std::get_if<FewestSites>(&problem);
  const double farthest = fewest != nullptr && !fewest->share
                              ? kInfinity
                              : relocus::RadiusOf(problem).value_or(UnservedCost(problem));
  const Nearest nearest = ruler.NearestOf(t, plan);
  const bool nobody = plan.facilities_size() == plan.off_duty_size();
  int first = 0;
  while (!Works(plan, first)) ++first;
  std::vector<std::pair<double, int>> trips;
  for (int j = 0; j < nearest.labels.size(); ++j) {
    trips.emplace_back(nearest.distances[j], j);
    plan.add_assignment(
        nobody || nearest.distances[j] > farthest ? -1 : std::max(nearest.labels[j], first));
  }
  const size_t outliers = std::min<size_t>(MaxOutliers(problem, t), trips.size());
  std::ranges::partial_sort(trips, trips.begin() + outliers, std::greater<>());
  for (size_t i = 0; i < outliers; ++i) plan.set_assignment(trips[i].second, -1);
  for (const int j : ruler.plain().steps[t].absent_clients) plan.set_assignment(j, -1);
  if (!relocus::SplitsDemand(problem)) return;
  for (int j = 0; j < plan.assignment_size(); ++j) {
    if (plan.assignment(j) < 0) continue;
    v1::Share& share = *plan.add_shares();
    share.set_client(j);
    share.set_facility(plan.assignment(j));
    share.set_demand(ruler.plain().steps[t].demand(j));
  }
  plan.clear_assignment();
}

std::vector<std::vector<int64_t>> Origins(const v1::Instance& instance, const v1::Solution& plan) {
  const Ruler ruler(instance);
  const FleetFacts fleet = FleetOf(instance);
  std::vector<std::vector<int64_t>> origins;
  for (int t = 0; t < plan.steps_size(); ++t) {
    std::vector<int64_t>& own = origins.emplace_back(plan.steps(t).facilities_size(), -1);
    const int before = (t > 0 ? t : plan.steps_size()) - 1;
    for (int f = 0; f < fleet.k && fleet.moves; ++f) {
      const int next = t == 0 && fleet.cyclic ? plan.successors(f) : f;
      if (!Works(plan.steps(t), next)) continue;
      if (t == 0 && !fleet.cyclic) {
        if (!fleet.initial.empty()) own[f] = fleet.initial[f];
      } else if (Works(plan.steps(before), f)) {
        own[next] = ruler.sites(before)[plan.steps(before).facilities(f)];
      }
    }
  }
  return origins;
}

WayBack FindWayBack(const Ruler& ruler, const v1::Solution& plan) {
  const Solution plain = wire::DecodeSolution(plan);
  const std::vector<uint32_t> successors =
      FindSuccessors(ruler.plain(), ruler.distances(), plain, ruler.never());
  WayBack way{{successors.begin(), successors.end()}};
  const StepSolution& last = plain.steps.back();
  const StepSolution& first = plain.steps[0];
  for (uint32_t f = 0; f < successors.size(); ++f) {
    if (!last.works(f) || !first.works(successors[f])) continue;
    way.length += ruler.distances().Between(ruler.sites(plain.steps.size() - 1)[last.facilities[f]],
                                            ruler.sites(0)[first.facilities[successors[f]]]);
  }
  return way;
}

}  // namespace relocus::io
