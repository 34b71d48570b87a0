#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solvers/engines/covering/coverage/model.h"
#include "solvers/engines/covering/tally.h"

namespace relocus::covering {

// The sites that a search may use, and the groups as they see them. Searches on several threads can
// share one.
class Neighbourhood : public k_median::CandidateSites {
 public:
  Neighbourhood(const Model& model, SiteLists sites, Team& team);

  std::unique_ptr<Tally> Empty(int t) const {
    return std::make_unique<Tally>(incidences_[t], model_.groups(t).marginals);
  }

  // From a matched plan, whose sites are all candidates. It anneals for about so much work.
  RoutedPlan Search(Plan plan, int64_t work, uint64_t seed) const;

 private:
  const Model& model_;
  std::vector<Incidence> incidences_;
};

}  // namespace relocus::covering
