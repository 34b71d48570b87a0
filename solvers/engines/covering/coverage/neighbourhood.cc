#include "solvers/engines/covering/coverage/neighbourhood.h"

#include <algorithm>
#include <utility>

#include "solvers/engines/covering/coverage/annealing.h"

namespace relocus::covering {

Neighbourhood::Neighbourhood(const Model& model, SiteLists sites, Team& team)
    : CandidateSites(model, std::move(sites), team),
      model_(model),
      incidences_(model.layer_count()) {
  team.ForEach(incidences_.size(), [&](int t, int /*member*/) {
    const Groups& groups = model.groups(t);
    const int64_t share = 1 + 2 * kMostEntries * groups.weights.size() / (model.group_count() + 1);
    incidences_[t] = Condense(*groups.reach, sites_[t], groups.weights,
                              std::max(share, kMostEntries / 1024), model.stop());
  });
}

RoutedPlan Neighbourhood::Search(Plan plan, int64_t work, uint64_t seed) const {
  ToCandidates(plan);
  std::vector<std::unique_ptr<Tally>> layers;
  for (int t = 0; t < plan.size(); ++t) {
    layers.push_back(Empty(t));
    for (const int site : k_median::Working(plan[t])) {
      model_.stop().Check();
      layers[t]->Open(site);
    }
  }
  Anneal(*this, layers, work, seed, plan);
  ToSites(plan);
  Team alone(1, model_.stop());
  return model_.Cost(std::move(plan), alone);
}

}  // namespace relocus::covering
