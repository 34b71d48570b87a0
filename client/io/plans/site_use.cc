#include "client/io/plans/site_use.h"

#include <algorithm>
#include <functional>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/ruler.h"

namespace relocus::io {

std::vector<SiteUse> SiteUses(const v1::Instance& instance, const v1::Solution& plan,
                              const google::protobuf::RepeatedPtrField<v1::StepSummary>& steps) {
  const Ruler ruler(instance);
  const bool one = steps.size() == 1;
  absl::flat_hash_map<uint32_t, size_t> numbers;
  std::vector<SiteUse> uses;
  for (int t = 0; t < steps.size(); ++t) {
    for (int f = 0; f < steps[t].facilities_size(); ++f) {
      if (!Works(plan.steps(t), f)) continue;
      const int site = plan.steps(t).facilities(f);
      const uint32_t point = ruler.sites(t)[site];
      const auto [found, added] = numbers.try_emplace(one ? f : point, uses.size());
      SiteUse& use = added ? uses.emplace_back(SiteUse{point, site, f}) : uses[found->second];
      const v1::FacilitySummary& summary = steps[t].facilities(f);
      if (added || use.steps.back() != t) use.steps.push_back(t);
      use.demand += summary.demand();
      use.load += summary.load();
      use.farthest = std::max(use.farthest, summary.radius());
      use.largest_size = std::max(use.largest_size, summary.size());
    }
  }
  if (!one) std::ranges::stable_sort(uses, std::greater<>(), &SiteUse::demand);
  return uses;
}

}  // namespace relocus::io
