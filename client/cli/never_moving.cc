#include "client/cli/never_moving.h"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>

#include "client/cli/assigning.h"
#include "client/cli/refining.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/problem_facts.h"

namespace relocus::cli {
namespace {

using PointSet = std::set<uint32_t>;

PointSet SitesOfEveryStep(const v1::Instance& instance) {
  PointSet common(instance.steps(0).sites().begin(), instance.steps(0).sites().end());
  for (const v1::Step& step : instance.steps()) {
    if (step.sites().empty()) continue;
    const PointSet here(step.sites().begin(), step.sites().end());
    std::erase_if(common, [&](uint32_t point) { return !here.contains(point); });
  }
  return common;
}

// Leaves only the sites at the points `kept`, in the steps' own tables too.
void KeepSites(const PointSet& kept, const v1::Instance& from, v1::Instance& to) {
  const v1::Step* listed = nullptr;
  for (const v1::Step& step : from.steps()) {
    if (!step.sites().empty()) listed = &step;
    v1::Step& copy = *to.add_steps();
    *copy.mutable_clients() = step.clients();
    *copy.mutable_demands() = step.demands();
    *copy.mutable_sizes() = step.sizes();
    for (const uint32_t point : step.sites()) {
      if (kept.contains(point)) copy.add_sites(point);
    }
    for (int entry = 0; listed != nullptr && entry < step.distances_size(); ++entry) {
      if (kept.contains(listed->sites(entry % listed->sites_size())))
        copy.add_distances(step.distances(entry));
    }
    if (listed == nullptr || !step.has_pairs()) continue;
    std::vector<int> positions;
    int count = 0;
    for (const uint32_t point : listed->sites())
      positions.push_back(kept.contains(point) ? count++ : -1);
    *copy.mutable_pairs() = io::KeepPairs(step.pairs(), positions);
  }
}

// The same for the limits of k-median. False if the steps list other sites, since the limits of a
// place then change with them.
bool KeepLimits(const PointSet& kept, const v1::Instance& from, v1::Instance& to) {
  const io::PointNumbers& all = from.steps(0).sites();
  if (!std::ranges::all_of(from.steps(), [&](const v1::Step& step) {
        return step.sites().empty() || std::ranges::equal(step.sites(), all);
      }))
    return false;
  io::PointNumbers sites;
  for (int site = 0; site < all.size(); ++site) {
    if (kept.contains(all[site])) sites.Add(site);
  }
  *to.mutable_dynamic_k_median()->mutable_capacities() = io::LimitsAt(*io::LimitsOf(from), sites);
  return true;
}

void MergeSteps(v1::Instance& instance) {
  std::map<uint32_t, double> demands;
  for (const v1::Step& step : instance.steps()) {
    for (int j = 0; j < step.clients_size(); ++j)
      demands[step.clients(j)] += step.demands().empty() ? 1 : step.demands(j);
  }
  instance.mutable_steps()->DeleteSubrange(1, instance.steps_size() - 1);
  v1::Step& merged = *instance.mutable_steps(0);
  merged.clear_clients();
  merged.clear_demands();
  for (const auto& [point, demand] : demands) {
    merged.add_clients(point);
    merged.add_demands(demand);
  }
}

template <typename Values>
bool Varies(const Values& values) {
  return std::ranges::adjacent_find(values, std::not_equal_to<>()) != values.end();
}

// No move saves more than this for each unit of its length.
double ProhibitiveWeight(const v1::Instance& instance) {
  double top = 1;
  for (const v1::Values& weights : instance.dynamic_k_median().rank_weights())
    top = std::max(top, weights.values(0));
  return std::min((1 + io::DemandOf(instance)) * top, 1e15);
}

// Fills in `still`, which has only its `problem`. False if standing still is not allowed.
template <typename Problem>
bool Freeze(const v1::Instance& instance, bool may_merge, Problem& problem, v1::Instance& still) {
  *still.mutable_space() = instance.space();
  const io::PointNumbers initial = io::FleetOf(instance).initial;
  PointSet sites = SitesOfEveryStep(instance);
  if (!initial.empty()) {
    PointSet taken(initial.begin(), initial.end());
    taken.insert(problem.existing_points().begin(), problem.existing_points().end());
    if (!std::ranges::includes(sites, taken)) return false;
    sites = taken;
    problem.set_k(initial.size());
    *problem.mutable_initial_points() = initial;
  }
  if (sites.empty()) return false;
  if (io::HasOwnLimits(instance) && !KeepLimits(sites, instance, still)) return false;
  KeepSites(sites, instance, still);
  StandStill(still);
  if (!may_merge || std::ranges::any_of(still.steps(), io::HasTable) || Varies(problem.on_duty()))
    return true;
  MergeSteps(still);
  if (!problem.on_duty().empty()) problem.mutable_on_duty()->Truncate(1);
  return true;
}

// An instance whose best plan costs what the best plan without moves does, provided that it has no
// moves itself. Nothing if standing still is not allowed.
std::optional<v1::Instance> NeverMoving(const v1::Instance& instance) {
  v1::Instance still;
  if (instance.has_dynamic_k_supplier()) {
    (still = instance).mutable_dynamic_k_supplier()->set_max_move(0);
  } else if (instance.has_dynamic_coverage()) {
    v1::DynamicCoverage& problem = *still.mutable_dynamic_coverage() = instance.dynamic_coverage();
    if (!problem.busy().empty() && !Varies(problem.busy())) problem.mutable_busy()->Truncate(1);
    if (!Freeze(instance, problem.busy_size() <= 1, problem, still)) return std::nullopt;
  } else {
    v1::DynamicKMedian& problem = *still.mutable_dynamic_k_median() = instance.dynamic_k_median();
    const bool may_merge = problem.rank_weights().empty() && !problem.has_capacities();
    if (!Freeze(instance, may_merge, problem, still)) return std::nullopt;
  }
  return still;
}

// Under limits the steps cannot be laid together, and the search is slow to find a plan without
// moves. So it starts where the facilities would stand without limits, if that can keep them.
void StartWithoutLimits(Caller& caller, v1::SolveRequest& request) {
  constexpr double kShare = 0.3;  // Of the time that is left, for each of the two parts.
  constexpr double kStartGap = 0.01;
  v1::Instance& instance = *request.mutable_instance();
  if (std::any_of(instance.steps().begin() + 1, instance.steps().end(),
                  [](const v1::Step& step) { return !step.sites().empty(); }))
    return;
  v1::Instance unlimited = instance;
  io::DropLimits(unlimited);
  v1::SolveRequest plain;
  *plain.mutable_instance() = NeverMoving(unlimited).value_or(unlimited);
  const v1::SolveResponse still =
      caller.Aside(kShare * caller.left(), kStartGap).Finish(plain).response;
  if (!still.has_solution()) return;
  v1::Solution start =
      io::PlanAt(io::PostsOf(plain.instance(), still.solution(), instance.steps_size()), instance);
  Caller quick = caller.Aside(kShare * caller.left(), kStartGap);
  if (AssignWithinLimits(quick, instance, std::nullopt, start).failures.empty())
    *request.mutable_hint() = std::move(start);
}

}  // namespace

double DistanceMoved(const v1::SolveResponse& response) {
  double moved = 0;
  for (const v1::StepSummary& step : response.steps()) {
    for (const v1::FacilitySummary& facility : step.facilities()) moved += facility.moved();
  }
  return moved;
}

void StandStill(v1::Instance& instance) {
  if (!instance.has_dynamic_coverage())
    return io::SetMovementWeight(ProhibitiveWeight(instance), instance);
  io::SetMovementWeight(0, instance);
  instance.mutable_dynamic_coverage()->set_max_move(0);
}

Standstill SolveNeverMoving(Caller& caller, const v1::Instance& instance, bool refine) {
  Standstill found;
  std::optional<v1::Instance> still = NeverMoving(instance);
  if (!still) return found;
  v1::SolveRequest request;
  *request.mutable_instance() = *std::move(still);
  // Where the fleet stands now there is nothing to choose. Under limits the drafts would take all
  // the time.
  refine = refine && io::FleetOf(instance).initial.empty() && io::LimitsOf(instance) == nullptr;
  if (io::LimitsOf(instance) != nullptr) StartWithoutLimits(caller, request);
  found.response = (refine ? SolveRefining(caller, request) : caller.Finish(request)).response;
  if (found.response.has_solution() && DistanceMoved(found.response) == 0)
    found.posts = io::PostsOf(request.instance(), found.response.solution(), instance.steps_size());
  found.instance.Swap(request.mutable_instance());
  return found;
}

}  // namespace relocus::cli
