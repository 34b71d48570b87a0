// What a local search works with: some of the sites, and what a facility would save at each.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/engines/k_median/fleet/routes.h"

namespace relocus::k_median {

// Gains are sums of floats. A smaller share of the terms than this may be their rounding error.
inline constexpr double kNoise = 1e-6;

// The sites that a search may use, and the moves between them. A candidate is a position in a
// layer's list. Searches on several threads can share one.
class CandidateSites {
 public:
  // Each list of `sites` is in order.
  CandidateSites(const Network& network, SiteLists sites, Team& team);

  const Network& network() const { return network_; }
  const std::vector<int>& sites(int t) const { return sites_[t]; }
  // From the candidates of layer t to those of the next, in a linked network.
  const MoveTable& moves(int t) const { return *moves_[t]; }

  void ToCandidates(Plan& plan) const;
  void ToSites(Plan& plan) const;
  // Rematch and then WayBack, for a plan that holds candidates.
  std::vector<int> Match(Plan& plan) const;

 protected:
  const SiteLists sites_;

 private:
  const Network& network_;
  std::vector<std::unique_ptr<MoveTable>> moves_;
};

// The facilities of one layer.
class Gains {
 public:
  virtual ~Gains() = default;

  // By candidate: what one more facility there would save.
  const std::vector<double>& gains() const { return gains_; }

  virtual void Open(int candidate) = 0;
  virtual void Close(int candidate) = 0;
  // What closing a facility at `candidate` would cost. Takes off each entry of `costs` by how much
  // the gain of that candidate would grow.
  virtual double Without(int candidate, std::span<double> costs) const = 0;

 protected:
  std::vector<double> gains_;
};

}  // namespace relocus::k_median
