#include "client/io/plans/earlier_plan.h"

#include <algorithm>
#include <numeric>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/ruler.h"
#include "client/io/table/text.h"
#include "solvers/math/matching.h"

namespace relocus::io {
namespace {

// By position where both have one, and otherwise by name.
double Apart(const Surface& surface, const Place& one, const Place& other) {
  if (!one.position.known()) return one.site == other.site ? 0 : 1;
  return surface.Project(other.position, one.position).Length();
}

// The facility that was order[f] becomes f.
void Reorder(const std::vector<int>& order, v1::SolveResponse& response) {
  const v1::SolveResponse old = response;
  std::vector<int> numbers(order.size());
  for (int f = 0; f < order.size(); ++f) numbers[order[f]] = f;
  v1::Solution& plan = *response.mutable_solution();
  for (int f = 0; f < plan.successors_size(); ++f)
    plan.set_successors(f, numbers[old.solution().successors(order[f])]);
  for (int t = 0; t < plan.steps_size(); ++t) {
    v1::StepSolution& step = *plan.mutable_steps(t);
    for (int f = 0; f < order.size(); ++f) {
      step.set_facilities(f, old.solution().steps(t).facilities(order[f]));
      *response.mutable_steps(t)->mutable_facilities(f) = old.steps(t).facilities(order[f]);
    }
    for (int32_t& facility : *step.mutable_assignment()) {
      if (facility >= 0 && facility < numbers.size()) facility = numbers[facility];
    }
    for (v1::Share& share : *step.mutable_shares()) {
      if (share.facility() < numbers.size()) share.set_facility(numbers[share.facility()]);
    }
    for (uint32_t& facility : *step.mutable_off_duty()) facility = numbers[facility];
    std::ranges::sort(*step.mutable_off_duty());
  }
}

}  // namespace

void RequireSameSurface(const Surface& plan, const Surface& rows, const std::string& flag) {
  if (plan.earth() == rows.earth() && plan.names().size() == rows.names().size()) return;
  const auto kind = [](const Surface& surface) {
    return surface.earth()    ? "latitudes and longitudes"
           : surface.placed() ? Count(surface.names().size(), "plain coordinate")
                              : "no positions";
  };
  throw BadInput(flag, ": the plan has ", kind(plan), ", but the rows have ", kind(rows));
}

EarlierPlan::EarlierPlan(const v1::Instance& instance, const v1::Solution& plan,
                         const Legend& legend, const Scenario& scenario) {
  const Ruler ruler(instance);
  const bool placed =
      legend.GoesByPosition(instance) && scenario.legend.GoesByPosition(scenario.instance);
  if (placed) RequireSameSurface(legend.surface, scenario.legend.surface, "--from-plan");
  const int k = FleetOf(instance).k;
  for (int f = 0; f < k; ++f) names_.push_back(legend.FacilityName(f));
  absl::flat_hash_map<std::string, int> steps;
  for (int t = 0; t < instance.steps_size(); ++t) steps.emplace(instance.steps(t).label(), t);
  const int count = scenario.instance.steps_size();
  for (int t = 0; t < count; ++t) {
    // The step of the same name, or else the one as far through the plan.
    const auto named = steps.find(scenario.instance.steps(t).label());
    const int own =
        named != steps.end() ? named->second : int64_t{t} * instance.steps_size() / count;
    auto& places = places_.emplace_back(names_.size());
    for (int f = 0; f < places.size(); ++f) {
      const int site = plan.steps(own).facilities(f);
      const uint32_t point = ruler.sites(own)[site];
      if (Works(plan.steps(own), f))
        places[f] = {legend.SiteName(site, point),
                     placed ? legend.PositionOf(point) : Position::Unknown()};
    }
  }
}

v1::Solution EarlierPlan::Start(const Scenario& scenario, v1::Instance& instance) const {
  const Legend& legend = scenario.legend;
  const PointNumbers sites = instance.steps(0).sites();
  std::vector<std::pair<uint32_t, Place>> choices;
  choices.reserve(sites.size());
  for (int site = 0; site < sites.size(); ++site)
    choices.emplace_back(sites[site],
                         Place{legend.SiteName(site, sites[site]), legend.PositionOf(sites[site])});
  for (int point = 0; point < scenario.position_count && scenario.refines_sites; ++point)
    choices.emplace_back(point, Place{legend.PointName(point), legend.PositionOf(point)});
  absl::flat_hash_map<std::pair<std::string, Position>, uint32_t> known;
  // Under limits a site holds one facility. Otherwise this stays empty.
  std::set<uint32_t> taken;
  const auto nearest_but = [&](const std::set<uint32_t>& barred, const Place& place) {
    return std::ranges::min_element(choices, {},
                                    [&](const auto& choice) {
                                      return barred.contains(choice.first)
                                                 ? kInfinity
                                                 : Apart(legend.surface, place, choice.second);
                                    })
        ->first;
  };
  const auto nearest = [&](const Place& place) {
    const auto [found, added] =
        known.try_emplace({place.site, place.position.known() ? place.position : Position()});
    if (added) found->second = nearest_but({}, place);
    return taken.contains(found->second) ? nearest_but(taken, place) : found->second;
  };
  const FleetFacts fleet = FleetOf(instance);
  const bool limited = LimitsOf(instance) != nullptr;
  Posts posts(places_.size());
  for (int t = 0; t < posts.size(); ++t) {
    const size_t count = Pick(fleet.on_duty, t, fleet.k);
    if (limited) taken = {fleet.existing.begin(), fleet.existing.end()};
    const auto stand = [&](uint32_t point) {
      posts[t].push_back(point);
      if (limited) taken.insert(point);
    };
    for (const std::optional<Place>& place : places_[t]) {
      if (place && posts[t].size() < count) stand(nearest(*place));
    }
    while (posts[t].size() < count) {
      const auto& [point, place] = choices[posts[t].size() % sites.size()];
      stand(taken.contains(point) ? nearest_but(taken, place) : point);
    }
  }
  return PlanAt(posts, instance);
}

std::vector<std::string> EarlierPlan::Rename(const v1::Instance& instance, const Legend& legend,
                                             v1::SolveResponse& response) const {
  const int k = FleetOf(instance).k;
  const PointNumbers& sites = instance.steps(0).sites();
  std::vector<double> lengths(size_t{1} * k * names_.size());
  std::vector<int> clashes(lengths.size());  // The steps in which only one of the two works.
  double longest = 1e-300;
  for (int t = 0; t < places_.size(); ++t) {
    const v1::StepSolution& step = response.solution().steps(t);
    for (size_t f = 0, at = 0; f < k; ++f) {
      const Place here = {legend.SiteName(step.facilities(f), sites[step.facilities(f)]),
                          legend.PositionOf(sites[step.facilities(f)])};
      for (const std::optional<Place>& place : places_[t]) {
        const double length = place && Works(step, f) ? Apart(legend.surface, *place, here) : 0;
        longest = std::max(longest, length);
        lengths[at] += length;
        clashes[at++] += place.has_value() != Works(step, f) ? 1 : 0;
      }
    }
  }
  std::vector<float> costs(lengths.size());
  for (size_t at = 0; at < costs.size(); ++at) costs[at] = lengths[at] / longest + clashes[at];
  Stop never;
  const std::vector<int> earlier = CheapestMatching(
      k, names_.size(), [&](int f) { return &costs[f * names_.size()]; }, never);

  // The newcomers go last, under numbers that are free.
  std::vector<int> order(k);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int f) { return static_cast<uint32_t>(earlier[f]); });
  Reorder(order, response);
  const std::set<std::string> taken(names_.begin(), names_.end());
  std::vector<std::string> names;
  int number = names_.size();
  for (const int f : order) {
    while (earlier[f] < 0 && taken.contains(absl::StrCat(++number))) continue;
    names.push_back(earlier[f] < 0 ? absl::StrCat(number) : names_[earlier[f]]);
  }
  return names;
}

}  // namespace relocus::io
