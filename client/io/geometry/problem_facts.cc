// No switch here has a default, so a new problem does not compile until each names it.
#include "client/io/geometry/problem_facts.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "solvers/model/instance.h"

namespace relocus::io {

FleetFacts FleetOf(const v1::Instance& instance) {
  const auto moving = [](const auto& problem) {
    return FleetFacts{problem.k(), problem.initial_points(), problem.existing_points(),
                      true,        problem.cyclic(),         problem.on_duty()};
  };
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicKMedian:
      return moving(instance.dynamic_k_median());
    case v1::Instance::kDynamicKSupplier:
      return moving(instance.dynamic_k_supplier());
    case v1::Instance::kDynamicCoverage:
      return moving(instance.dynamic_coverage());
    case v1::Instance::kMobileFacilityLocation: {
      const PointNumbers& initial = instance.mobile_facility_location().initial_points();
      return {static_cast<uint32_t>(initial.size()), initial, {}, true};
    }
    case v1::Instance::kMinLoad:
      return {instance.min_load().k()};
    case v1::Instance::kLowerBoundedKSupplier:
      return {instance.lower_bounded_k_supplier().k()};
    case v1::Instance::kLowerBoundedSumOfRadii:
      return {instance.lower_bounded_sum_of_radii().k()};
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kDynamicSumOfRadii:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return {};
}

void SetK(uint32_t k, v1::Instance& instance) {
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicKMedian:
      return instance.mutable_dynamic_k_median()->set_k(k);
    case v1::Instance::kDynamicKSupplier:
      return instance.mutable_dynamic_k_supplier()->set_k(k);
    case v1::Instance::kDynamicCoverage:
      return instance.mutable_dynamic_coverage()->set_k(k);
    case v1::Instance::kMinLoad:
      return instance.mutable_min_load()->set_k(k);
    case v1::Instance::kLowerBoundedKSupplier:
      return instance.mutable_lower_bounded_k_supplier()->set_k(k);
    case v1::Instance::kLowerBoundedSumOfRadii:
      return instance.mutable_lower_bounded_sum_of_radii()->set_k(k);
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kDynamicSumOfRadii:
    case v1::Instance::kMobileFacilityLocation:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
}

bool CanMove(const v1::Instance& instance) {
  if (instance.space().kind_case() == v1::Space::KIND_NOT_SET) return false;
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicKMedian:
    case v1::Instance::kDynamicKSupplier:
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kMobileFacilityLocation:
      return instance.steps_size() > 1 || !FleetOf(instance).initial.empty();
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kDynamicSumOfRadii:
    case v1::Instance::kFewestSites:
    case v1::Instance::kMinLoad:
    case v1::Instance::kLowerBoundedKSupplier:
    case v1::Instance::kLowerBoundedSumOfRadii:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return false;
}

bool MayBeBusy(const v1::Instance& instance) {
  return std::ranges::any_of(instance.dynamic_coverage().busy(),
                             [](double busy) { return busy > 0; });
}

double MovementWeight(const v1::Instance& instance) {
  return instance.has_dynamic_coverage() ? instance.dynamic_coverage().movement_weight()
                                         : instance.dynamic_k_median().movement_weight();
}

void SetMovementWeight(double weight, v1::Instance& instance) {
  instance.has_dynamic_coverage()
      ? instance.mutable_dynamic_coverage()->set_movement_weight(weight)
      : instance.mutable_dynamic_k_median()->set_movement_weight(weight);
}

std::optional<double> RadiusOf(const v1::Instance& instance) {
  if (instance.has_dynamic_coverage()) return instance.dynamic_coverage().radius();
  if (instance.has_fewest_sites()) return instance.fewest_sites().radius();
  return std::nullopt;
}

double BusyIn(const v1::Instance& instance, int step) {
  return Pick(instance.dynamic_coverage().busy(), step);
}

double DemandOf(const v1::Step& step) {
  return step.demands().empty()
             ? step.clients_size()
             : std::accumulate(step.demands().begin(), step.demands().end(), 0.0);
}

double DemandOf(const v1::Instance& instance) {
  double demand = 0;
  for (const v1::Step& step : instance.steps()) demand += DemandOf(step);
  return demand;
}

bool HasTable(const v1::Step& step) { return step.has_pairs() || !step.distances().empty(); }

v1::Pairs KeepPairs(const v1::Pairs& pairs, const std::vector<int>& positions) {
  v1::Pairs kept;
  for (int p = 0; p < pairs.sites_size(); ++p) {
    if (positions[pairs.sites(p)] < 0) continue;
    kept.add_clients(pairs.clients(p));
    kept.add_sites(positions[pairs.sites(p)]);
    kept.add_distances(pairs.distances(p));
  }
  return kept;
}

bool Works(const v1::StepSolution& step, int facility) {
  return !std::ranges::binary_search(step.off_duty(), facility, std::less<>());
}

bool FindsGroups(const v1::Instance& instance) {
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kDynamicSumOfRadii:
      return true;
    case v1::Instance::kDynamicKMedian:
    case v1::Instance::kDynamicKSupplier:
    case v1::Instance::kMobileFacilityLocation:
    case v1::Instance::kMinLoad:
    case v1::Instance::kLowerBoundedKSupplier:
    case v1::Instance::kLowerBoundedSumOfRadii:
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return false;
}

bool CountsRadii(const v1::Instance& instance) {
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicKSupplier:
    case v1::Instance::kDynamicSumOfRadii:
    case v1::Instance::kLowerBoundedKSupplier:
    case v1::Instance::kLowerBoundedSumOfRadii:
      return true;
    case v1::Instance::kDynamicKMedian:
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kMobileFacilityLocation:
    case v1::Instance::kMinLoad:
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return false;
}

bool AllowsUnserved(const v1::Instance& instance) {
  return MostOutliers(instance, 0) > 0 || instance.dynamic_k_median().has_unserved_cost() ||
         std::ranges::any_of(instance.dynamic_k_supplier().max_outliers(), std::identity());
}

uint32_t MostOutliers(const v1::Instance& instance, int step) {
  switch (instance.problem_case()) {
    case v1::Instance::kDynamicKSupplier: {
      const auto& limits = instance.dynamic_k_supplier().max_outliers();
      return limits.empty() ? 0 : limits[limits.size() > 1 ? step : 0];
    }
    case v1::Instance::kLowerBoundedKSupplier:
      return instance.lower_bounded_k_supplier().max_outliers();
    case v1::Instance::kLowerBoundedSumOfRadii:
      return instance.lower_bounded_sum_of_radii().max_outliers();
    case v1::Instance::kDynamicKMedian:
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kDynamicSumOfRadii:
    case v1::Instance::kMobileFacilityLocation:
    case v1::Instance::kMinLoad:
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return 0;
}

v1::LowerBounded* MinimumsOf(v1::Instance& instance) {
  switch (instance.problem_case()) {
    case v1::Instance::kLowerBoundedKSupplier:
      return instance.mutable_lower_bounded_k_supplier();
    case v1::Instance::kLowerBoundedSumOfRadii:
      return instance.mutable_lower_bounded_sum_of_radii();
    case v1::Instance::kDynamicKMedian:
    case v1::Instance::kDynamicKSupplier:
    case v1::Instance::kDynamicFacilityLocation:
    case v1::Instance::kDynamicSumOfRadii:
    case v1::Instance::kMobileFacilityLocation:
    case v1::Instance::kMinLoad:
    case v1::Instance::kDynamicCoverage:
    case v1::Instance::kFewestSites:
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return nullptr;
}

}  // namespace relocus::io
