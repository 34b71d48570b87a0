#include "solvers/engines/shared/first_plan.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "solvers/model/problem.h"

namespace relocus::minimums {

bool SettleTrivially(const SolveContext& context) {
  const LowerBounded& problem = *LowerBoundedOf(context.instance.problem);
  const size_t clients = context.instance.steps[0].clients.size();
  if (problem.max_outliers >= clients) {
    context.incumbent.OfferPlan({{{.assignment = std::vector<int32_t>(clients, kOutlier)}}});
    return true;
  }
  const uint32_t least = problem.min_clients.empty() ? 0 : std::ranges::min(problem.min_clients);
  if (least <= clients) return false;
  context.incumbent.ProveInfeasible(
      {absl::StrCat("no site can open: the smallest minimum is ", least,
                    " clients, but there are only ", clients)});
  return true;
}

void OfferQuickPlan(const SolveContext& context, const Places& places) {
  const LowerBounded& problem = *LowerBoundedOf(context.instance.problem);
  const auto usable = [&](int site) {
    return Pick(problem.min_clients, site) <= places.client_count();
  };
  Nearest nearest(places.size());
  std::vector<int> sites =
      FarthestFirst(places, problem.k, problem.max_outliers, usable, nearest, context.stop);
  // Closes the shorter half of the short sites at a time.
  for (; !sites.empty(); nearest = NearestOf(places, sites, context.stop)) {
    std::vector<int64_t> surplus(places.site_count());
    for (const int site : sites) surplus[site] -= Pick(problem.min_clients, site);
    for (int place = 0; place < places.size(); ++place) {
      if (nearest.labels[place] >= 0) surplus[nearest.labels[place]] += places.weight(place);
    }
    const int lacking = std::ranges::count_if(sites, [&](int site) { return surplus[site] < 0; });
    if (lacking == 0) break;
    std::ranges::stable_sort(sites, std::greater<>(), [&](int site) { return surplus[site]; });
    sites.resize(sites.size() - (lacking + 1) / 2);
  }
  if (nearest.Radius(places, problem.max_outliers) == kInfinity) return;
  StepSolution step;
  for (int j = 0; j < places.client_count(); ++j)
    step.assignment.push_back(nearest.labels[places.place_of(j)]);
  OpenAssignedSites(step);
  context.incumbent.OfferPlan({{step}});
}

Balls AllBalls(const SolveContext& context, const Places& places) {
  try {
    Team team(context.threads, context.stop);
    return {places, *LowerBoundedOf(context.instance.problem), kInfinity, team};
  } catch (const OutOfRoom&) {
    OfferQuickPlan(context, places);
    throw;
  }
}

}  // namespace relocus::minimums
