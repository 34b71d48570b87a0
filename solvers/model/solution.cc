#include "solvers/model/solution.h"

#include <algorithm>

namespace relocus {

void OpenAssignedSites(StepSolution& step) {
  std::vector<uint32_t>& open = step.facilities;
  open.clear();
  for (const int32_t site : step.assignment) {
    if (site != kOutlier && (open.empty() || open.back() != site)) open.push_back(site);
  }
  std::ranges::sort(open);
  open.erase(std::unique(open.begin(), open.end()), open.end());
  for (int32_t& site : step.assignment) {
    if (site != kOutlier) site = std::ranges::lower_bound(open, site) - open.begin();
  }
}

}  // namespace relocus
