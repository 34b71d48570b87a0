#include "client/io/geometry/problem_facts.h"

namespace relocus::io {

FleetFacts FleetOf(const v1::Instance& instance) {
  const auto moving = [](const auto& problem) {
    return FleetFacts{problem.k(), problem.initial_points(), problem.existing_points(), true};
  };
  if (instance.has_dynamic_k_median()) return moving(instance.dynamic_k_median());
  if (instance.has_dynamic_k_supplier()) return moving(instance.dynamic_k_supplier());
  if (instance.has_mobile_facility_location()) {
    const PointNumbers& initial = instance.mobile_facility_location().initial_points();
    return {static_cast<uint32_t>(initial.size()), initial, {}, true};
  }
  return {instance.min_load().k() + instance.lower_bounded_k_supplier().k() +
          instance.lower_bounded_sum_of_radii().k()};
}

void SetK(uint32_t k, v1::Instance& instance) {
  if (instance.has_dynamic_k_median()) instance.mutable_dynamic_k_median()->set_k(k);
  if (instance.has_dynamic_k_supplier()) instance.mutable_dynamic_k_supplier()->set_k(k);
  if (instance.has_min_load()) instance.mutable_min_load()->set_k(k);
  if (instance.has_lower_bounded_k_supplier())
    instance.mutable_lower_bounded_k_supplier()->set_k(k);
  if (instance.has_lower_bounded_sum_of_radii())
    instance.mutable_lower_bounded_sum_of_radii()->set_k(k);
}

bool FindsGroups(const v1::Instance& instance) {
  return instance.has_dynamic_facility_location() || instance.has_dynamic_sum_of_radii();
}

bool CountsRadii(const v1::Instance& instance) {
  return instance.has_dynamic_k_supplier() || instance.has_lower_bounded_k_supplier() ||
         instance.has_lower_bounded_sum_of_radii() || instance.has_dynamic_sum_of_radii();
}

uint32_t MostOutliers(const v1::Instance& instance, int step) {
  const auto& limits = instance.dynamic_k_supplier().max_outliers();
  if (!limits.empty()) return limits[limits.size() > 1 ? step : 0];
  return instance.lower_bounded_k_supplier().max_outliers() +
         instance.lower_bounded_sum_of_radii().max_outliers();
}

}  // namespace relocus::io
