#include "solvers/engines/k_median/fleet/gains.h"

#include <utility>

namespace relocus::k_median {

CandidateSites::CandidateSites(const Network& network, SiteLists sites, Team& team)
    : sites_(std::move(sites)), network_(network), moves_(network.link_count()) {
  team.ForEach(moves_.size(), [&](int t, int /*member*/) {
    moves_[t] = network.MovesBetween(t, sites_[t], sites_[network.next(t)]);
  });
}

std::vector<int> CandidateSites::Match(Plan& plan) const {
  Team alone(1, network_.stop());
  ToSites(plan);
  Rematch(network_, plan, alone);
  std::vector<int> successors = WayBack(network_, plan);
  ToCandidates(plan);
  return successors;
}

void CandidateSites::ToCandidates(Plan& plan) const {
  for (int t = 0; t < plan.size(); ++t) {
    for (int& site : plan[t]) site = site == kNone ? kNone : PositionOf(sites_[t], site);
  }
}

void CandidateSites::ToSites(Plan& plan) const {
  for (int t = 0; t < plan.size(); ++t) {
    for (int& site : plan[t]) site = site == kNone ? kNone : sites_[t][site];
  }
}

}  // namespace relocus::k_median
