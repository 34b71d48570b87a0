// Nearness is counted in edges of the graph, so a failure proves its bound on any distances.
#include "solvers/papers/skeleton/skeleton.h"

#include <algorithm>
#include <optional>

#include "solvers/check/ways.h"
#include "solvers/engines/shared/first_plan.h"
#include "solvers/engines/shared/hall_condition.h"
#include "solvers/math/radius_search.h"
#include "solvers/model/problem.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::skeleton {
namespace {

using minimums::Ball;
using minimums::Balls;

// Joins each site that can meet its minimum within a radius to the places within it.
class Neighbours {
 public:
  Neighbours(const Balls& balls, TrialRadius& radius, Stop& stop)
      : balls_(balls), stop_(stop), sites_of_(balls.places().size()) {
    for (int site = 0; site < balls.site_count(); ++site) {
      stop.Check();
      Ball& ball = own_.emplace_back(balls.Within(site, radius.value));
      radius.Covers(balls.radius(ball));
      if (ball.size < balls.order(site).size()) radius.Covers(balls.distances(site)[ball.size]);
      if (ball.size < balls.least(site)) ball.size = 0;
      for (const int place : places_of(site)) sites_of_[place].push_back(site);
    }
  }

  std::span<const int> places_of(int site) const { return balls_.members(own_[site]); }
  const std::vector<int>& sites_of(int place) const { return sites_of_[place]; }

  // The places within an odd number of edges of a site. Marks the sites on the way.
  std::vector<int> Around(int site, int edges, std::vector<bool>& passed) const {
    std::vector<int> places;
    std::vector<bool> place_seen(sites_of_.size());
    std::vector<bool> site_seen(own_.size());
    const auto pass = [&](int other) {
      if (site_seen[other]) return;
      stop_.Check();
      site_seen[other] = passed[other] = true;
      for (const int place : places_of(other)) {
        if (!place_seen[place]) places.push_back(place);
        place_seen[place] = true;
      }
    };
    pass(site);
    for (size_t next = 0; (edges -= 2) > 0;) {
      for (const size_t end = places.size(); next < end; ++next)
        std::ranges::for_each(sites_of_[places[next]], pass);
    }
    return places;
  }

 private:
  const Balls& balls_;
  Stop& stop_;
  std::vector<Ball> own_;
  std::vector<std::vector<int>> sites_of_;
};

struct Skeleton {
  std::vector<int> sites;
  std::vector<std::vector<int>> places;  // Those that each may serve.
};

// Clients that share no site each open their site of the least minimum.
Skeleton ForAll(const Balls& balls, const Neighbours& graph, size_t k) {
  Skeleton skeleton;
  std::vector<bool> taken(balls.site_count());
  std::vector<bool> passed(balls.site_count());
  for (int place = 0; place < balls.places().size() && skeleton.sites.size() <= k; ++place) {
    const std::vector<int>& sites = graph.sites_of(place);
    if (sites.empty() || std::ranges::any_of(sites, [&](int site) { return taken[site]; }))
      continue;
    for (const int site : sites) taken[site] = true;
    skeleton.sites.push_back(
        std::ranges::min(sites, {}, [&](int site) { return balls.minimum(site); }));
    skeleton.places.push_back(graph.Around(skeleton.sites.back(), 3, passed));
  }
  return skeleton;
}

// Sites at least six edges apart, the fullest first. The paper tries each first part of the list,
// but the whole list covers whatever a part does.
Skeleton WithOutliers(const Balls& balls, const Neighbours& graph, size_t k) {
  std::vector<std::pair<int64_t, int>> order;
  for (int site = 0; site < balls.site_count(); ++site) {
    int64_t clients = 0;
    for (const int place : graph.places_of(site)) clients += balls.places().weight(place);
    if (clients > 0) order.emplace_back(-clients, site);
  }
  std::ranges::sort(order);
  Skeleton skeleton;
  std::vector<bool> passed(balls.site_count());
  for (const auto& [clients, site] : order) {
    if (passed[site] || skeleton.sites.size() == k) continue;
    skeleton.sites.push_back(site);
    skeleton.places.push_back(graph.Around(site, 5, passed));
  }
  return skeleton;
}

void Search(const SolveContext& context) {
  if (minimums::SettleTrivially(context)) return;
  const LowerBounded& problem = *LowerBoundedOf(context.instance.problem);
  const Places places(context.instance.steps[0], context.distances);
  const Balls balls = minimums::AllBalls(context, places);
  const auto succeeds = [&](TrialRadius& radius) {
    const Neighbours graph(balls, radius, context.stop);
    const Skeleton skeleton =
        (problem.max_outliers == 0 ? ForAll : WithOutliers)(balls, graph, problem.k);
    if (skeleton.sites.size() > problem.k) return false;
    std::vector<minimums::Claim> claims(skeleton.sites.size());
    for (size_t i = 0; i < claims.size(); ++i)
      claims[i] = {skeleton.sites[i], balls.minimum(skeleton.sites[i]), skeleton.places[i]};
    const std::optional<StepSolution> step = Assign(places, claims);
    if (!step || std::ranges::count(step->assignment, kOutlier) > problem.max_outliers)
      return false;
    context.incumbent.OfferPlan({{*step}});
    return true;
  };
  SearchRadius(balls.SureRadius(), succeeds,
               [&](double bound) { context.incumbent.OfferBound(bound); });
}

void Solve(const SolveContext& context) {
  const double factor = MaxOutliers(context.instance.problem, 0) > 0 ? 5 : 3;
  HoldTo(OnAMetric(factor, context.instance), "skeleton", context, Search);
}

}  // namespace

std::shared_ptr<const Solver> SkeletonSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{"skeleton", "lower_bounded_k_supplier",
                 "Ahmadian and Swamy: factor 3 on a metric, or 5 with outliers"},
      Solve, [](const Instance& instance) { return RequireWays(instance, "skeleton"); });
}

}  // namespace relocus::papers::skeleton
