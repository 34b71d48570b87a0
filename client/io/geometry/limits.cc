#include "client/io/geometry/limits.h"

#include <algorithm>
#include <functional>

namespace relocus::io {

const v1::Capacities* LimitsOf(const v1::Instance& instance) {
  if (instance.dynamic_k_median().has_capacities())
    return &instance.dynamic_k_median().capacities();
  return instance.dynamic_facility_location().has_capacities()
             ? &instance.dynamic_facility_location().capacities()
             : nullptr;
}

void DropLimits(v1::Instance& instance) {
  if (LimitsOf(instance) == nullptr) return;
  instance.has_dynamic_k_median()
      ? instance.mutable_dynamic_k_median()->clear_capacities()
      : instance.mutable_dynamic_facility_location()->clear_capacities();
  for (v1::Step& step : *instance.mutable_steps()) step.clear_sizes();
}

Room RoomAt(const v1::Capacities& limits, int site) {
  return {Pick(limits.least(), site), Pick(limits.most(), site, kInfinity)};
}

bool HasOwnLimits(const v1::Instance& instance) {
  const v1::Capacities* const limits = LimitsOf(instance);
  return limits != nullptr && std::max(limits->most_size(), limits->least_size()) > 1;
}

v1::Capacities LimitsAt(const v1::Capacities& limits, const PointNumbers& sites) {
  v1::Capacities kept = limits;
  for (auto* const list : {kept.mutable_most(), kept.mutable_least()}) {
    if (list->size() <= 1) continue;
    const std::vector<double> all(list->begin(), list->end());
    list->Clear();
    for (const uint32_t site : sites) list->Add(all[site]);
  }
  return kept;
}

bool SplitsDemand(const v1::Instance& instance) {
  const v1::Capacities* const limits = LimitsOf(instance);
  return limits != nullptr ? limits->split_demand() : instance.min_load().split_demand();
}

std::vector<std::vector<Portion>> PortionsIn(const v1::Step& step, const v1::StepSolution& plan) {
  // Shares that fall short of a demand by less count as that demand.
  constexpr double kShortfall = 1e-6;
  std::vector<std::vector<Portion>> portions(step.clients_size());
  for (const v1::Share& share : plan.shares()) {
    if (share.demand() > 0)
      portions[share.client()].push_back({static_cast<int>(share.facility()), share.demand()});
  }
  for (int j = 0; j < step.clients_size(); ++j) {
    double left = DemandOf(step, j);
    for (const Portion& portion : portions[j]) left -= portion.demand;
    if (portions[j].empty() || left > kShortfall * DemandOf(step, j))
      portions[j].push_back({plan.assignment().empty() ? -1 : plan.assignment(j), left});
    std::ranges::stable_sort(portions[j], std::greater<>(), &Portion::demand);
  }
  return portions;
}

}  // namespace relocus::io
