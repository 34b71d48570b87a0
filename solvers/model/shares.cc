#include "solvers/model/shares.h"

#include <algorithm>

namespace relocus {

Solution PlanOfShares(const Instance& instance, std::vector<Share> shares) {
  const bool split = std::get<MinLoad>(instance.problem).split_demand;
  std::ranges::sort(shares, {},
                    [](const Share& share) { return std::pair(share.client, share.facility); });
  StepSolution step;
  for (const Share& share : shares) {
    if (split && share.demand == 0) continue;
    if (!step.shares.empty() && step.shares.back().client == share.client &&
        step.assignment.back() == share.facility) {
      step.shares.back().demand += share.demand;
    } else {
      step.shares.push_back(share);
      step.assignment.push_back(share.facility);
    }
  }
  OpenAssignedSites(step);
  for (size_t s = 0; s < step.shares.size(); ++s) step.shares[s].facility = step.assignment[s];
  split ? step.assignment.clear() : step.shares.clear();
  return {{std::move(step)}};
}

std::vector<Share> DealUnits(const Instance& instance, const std::vector<std::vector<int>>& groups,
                             const std::vector<Share>& by_group) {
  const bool split = std::get<MinLoad>(instance.problem).split_demand;
  std::vector<Share> shares;
  std::vector<std::pair<int, double>> done(groups.size());  // Whole clients, and units of the next.
  for (auto [group, facility, units] : by_group) {
    for (auto& [index, served] = done[group]; units > 0;) {
      const uint32_t client = groups[group].at(index);
      const double wanted = split ? instance.steps[0].demand(client) : 1;
      const double taken = std::min(units, wanted - served);
      shares.push_back({client, facility, taken});
      units -= taken;
      if ((served += taken) == wanted) done[group] = {index + 1, 0};
    }
  }
  return shares;
}

}  // namespace relocus
