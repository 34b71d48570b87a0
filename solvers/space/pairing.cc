#include "solvers/space/pairing.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "solvers/base/select.h"
#include "solvers/math/matching.h"

namespace relocus {
namespace {

constexpr size_t kMostMatched = 300;

std::vector<int> InOrder(size_t from, size_t to) {
  std::vector<int> next(from, kNone);
  std::iota(next.begin(), next.begin() + std::min(from, to), 0);
  return next;
}

std::vector<int> Match(const Fleet& fleet, const Distances& distances, Points from, Points to,
                       Stop& stop) {
  // In units of the longest, so that one illegal move costs more than all legal ones.
  const double unit = std::max(distances.traits().longest, 1e-300);
  const float illegal = 2.0F * from.size();
  std::vector<double> lengths(to.size());
  std::vector<float> costs(to.size());
  const auto row_costs = [&](int row) {
    distances.Table(from.subspan(row, 1), to, lengths.data());
    for (size_t b = 0; b < to.size(); ++b)
      costs[b] = fleet.Allows(lengths[b]) ? lengths[b] / unit : illegal;
    return costs.data();
  };
  return CheapestMatching(from.size(), to.size(), row_costs, stop);
}

std::vector<int> PairFreely(const Fleet& fleet, const Distances& distances, Points from, Points to,
                            Stop& stop) {
  auto [next, movers, targets] = FindStays(from, to);
  const std::vector<int> match =
      std::max(movers.size(), targets.size()) <= kMostMatched
          ? Match(fleet, distances, Select(from, movers), Select(to, targets), stop)
          : InOrder(movers.size(), targets.size());
  for (size_t i = 0; i < movers.size(); ++i)
    next[movers[i]] = match[i] == kNone ? kNone : targets[match[i]];
  return std::move(next);
}

// Where these facilities stand.
std::vector<Point> PointsOf(const Step& step, const StepSolution& plan,
                            const std::vector<int>& facilities) {
  std::vector<Point> points(facilities.size());
  for (size_t i = 0; i < points.size(); ++i)
    points[i] = step.sites()[plan.facilities[facilities[i]]];
  return points;
}

}  // namespace

Stays FindStays(Points from, Points to) {
  const auto by_point = [](Points points) {
    std::vector<int> order = InOrder(points.size(), points.size());
    std::ranges::sort(order, {}, [&](int i) { return std::pair(points[i], i); });
    return order;
  };
  const std::vector<int> starts = by_point(from);
  const std::vector<int> ends = by_point(to);
  Stays stays{.next = std::vector<int>(from.size(), kNone)};
  for (size_t a = 0, b = 0; a < from.size() || b < to.size();) {
    if (b == to.size() || (a < from.size() && from[starts[a]] < to[ends[b]])) {
      stays.movers.push_back(starts[a++]);
    } else if (a == from.size() || to[ends[b]] < from[starts[a]]) {
      stays.targets.push_back(ends[b++]);
    } else {
      stays.next[starts[a++]] = ends[b++];
    }
  }
  std::ranges::sort(stays.movers);
  std::ranges::sort(stays.targets);
  return stays;
}

std::vector<int> Pair(const Fleet& fleet, const Distances& distances, Points from, Points to,
                      Stop& stop) {
  if (AllMovesLegal(fleet, distances)) return PairFreely(fleet, distances, from, to, stop);
  if (from.size() <= kMostMatched) return Match(fleet, distances, from, to, stop);
  std::vector<int> next = InOrder(from.size(), to.size());
  for (size_t f = 0; f < std::min(from.size(), to.size()); ++f) {
    if (!fleet.Allows(distances.Between(from[f], to[f])))
      return Match(fleet, distances, from, to, stop);
  }
  return next;
}

std::vector<int> Completed(std::vector<int> next) {
  std::vector<bool> taken(next.size());
  for (const int other : next) {
    if (other != kNone) taken[other] = true;
  }
  for (int f = 0; f < next.size(); ++f) {
    if (next[f] == kNone && !taken[f]) taken[next[f] = f] = true;
  }
  for (int f = 0, other = 0; f < next.size(); ++f) {
    if (next[f] != kNone) continue;
    while (taken[other]) ++other;
    next[f] = other++;
  }
  return next;
}

std::vector<int> FindSites(Points sites, Points wanted) {
  if (wanted.empty()) return {};
  absl::flat_hash_map<Point, int> position;
  for (int i = 0; i < sites.size(); ++i) position.emplace(sites[i], i);
  std::vector<int> found;
  for (const Point point : wanted) found.push_back(position.at(point));
  return found;
}

std::vector<int> OnDuty(const Fleet& fleet, const StepSolution& step) {
  std::vector<int> working;
  for (int f = 0; f < fleet.k; ++f) {
    if (step.works(f)) working.push_back(f);
  }
  return working;
}

std::vector<uint32_t> FindSuccessors(const Instance& instance, const Distances& distances,
                                     const Solution& plan, Stop& stop) {
  const Fleet fleet = FleetOf(instance.problem).value();
  const std::vector<int> last = OnDuty(fleet, plan.steps.back());
  const std::vector<int> first = OnDuty(fleet, plan.steps[0]);
  const std::vector<int> pairs =
      Pair(fleet, distances, PointsOf(instance.steps.back(), plan.steps.back(), last),
           PointsOf(instance.steps[0], plan.steps[0], first), stop);
  std::vector<int> next(fleet.k, kNone);
  for (size_t i = 0; i < last.size(); ++i) {
    if (pairs[i] != kNone) next[last[i]] = first[pairs[i]];
  }
  next = Completed(std::move(next));
  return {next.begin(), next.end()};
}

StepSolution PlaceFleet(std::span<const int> sites, std::span<const int> existing) {
  StepSolution step;
  for (const int site : sites) {
    if (site == kNone) step.off_duty.push_back(step.facilities.size());
    step.facilities.push_back(std::max(site, 0));
  }
  step.facilities.insert(step.facilities.end(), existing.begin(), existing.end());
  return step;
}

Solution LineUp(const Instance& instance, const Distances& distances,
                const std::vector<std::vector<int>>& posts, Stop& stop) {
  const Fleet fleet = FleetOf(instance.problem).value();
  std::vector<Point> standing(fleet.initial_points.begin(), fleet.initial_points.end());
  std::vector<int> working = InOrder(standing.size(), standing.size());
  // Those that have been off duty longest come on first.
  std::deque<int> resting;
  for (int f = working.size(); f < fleet.k; ++f) resting.push_back(f);
  std::vector<int> existing;
  Solution plan;
  for (size_t t = 0; t < posts.size(); ++t) {
    stop.Check();
    const Points all = instance.steps[t].sites();
    if (t == 0 || all.data() != instance.steps[t - 1].sites().data())
      existing = FindSites(all, fleet.existing_points);
    std::vector<Point> points(posts[t].size());
    for (size_t i = 0; i < points.size(); ++i) points[i] = all[posts[t][i]];
    const std::vector<int> next = Pair(fleet, distances, standing, points, stop);
    std::vector<int> arriving(points.size(), kNone);
    for (size_t i = 0; i < next.size(); ++i)
      (next[i] == kNone ? resting.emplace_back() : arriving[next[i]]) = working[i];
    std::vector<int> sites(fleet.k, kNone);
    for (size_t i = 0; i < points.size(); ++i) {
      if (arriving[i] == kNone) {
        arriving[i] = resting.front();
        resting.pop_front();
      }
      sites[arriving[i]] = posts[t][i];
    }
    plan.steps.push_back(PlaceFleet(sites, existing));
    working = std::move(arriving);
    standing = std::move(points);
  }
  if (fleet.cyclic) plan.successors = FindSuccessors(instance, distances, plan, stop);
  return plan;
}

}  // namespace relocus
