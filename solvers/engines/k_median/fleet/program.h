// What the relaxation needs to know of a network's clients. K-median, coverage and capacities
// differ only in this, and share everything else in this folder.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <vector>

#include "solvers/engines/k_median/fleet/relaxation.h"
#include "solvers/math/safe_sum.h"

namespace relocus::k_median {

struct LayerPricing {
  std::vector<double> savings;  // These four are by site.
  std::vector<double> in;
  std::vector<double> out;
  std::vector<int> homes;  // The block that pays the site most, or -1.

  // By site: no facility after the first saves more. Empty unless the layer stacks.
  std::vector<double> further;

  // A bound in which this layer's facilities take the least reduced costs.
  double bound = 0;
  double last_taken = 0;  // The largest of those that the limits did not force.
  double first_left = 0;  // The least of the others.

  // What a first facility at the site adds to the bound.
  double reduced_cost(int site) const { return in[site] + out[site] - savings[site]; }
  // The size of its potentials, which may cancel in that.
  double potentials(int site) const { return std::abs(in[site]) + std::abs(out[site]); }
};

// The clients' side of one run of PDHG. Lists by site are by position in a layer's core. Different
// chunks, and different layers, may be worked on at once.
class MultiplierSteps {
 public:
  virtual ~MultiplierSteps() = default;

  // Adds what the sites save from the chunk as of its last step. Before the first, it adds the
  // total size of the multipliers that each site meets.
  virtual void AddSavings(int chunk, std::span<double> savings) const = 0;
  // A proximal step of the chunk's multipliers.
  virtual void Step(int chunk, std::span<const float> open, int member) = 0;
  // Leaves the steps so far out of the average.
  virtual void Forget(int chunk) = 0;
  // Puts the average of so many steps into the relaxation. Returns how far that is from the start,
  // squared, in the norm that the step sizes define.
  virtual double Average(int chunk, int iterations) = 0;
};

// The size that step sizes assume of how far a site is open.
inline double SiteSize(double open) { return std::min(open, 1.0) + 0.09; }

class FleetProgram : public Network {
 public:
  virtual ~FleetProgram() = default;

  // Returns what the clients pay at their multipliers, before any site saves them anything. Sets
  // the savings and homes of the allowed sites, whose lists come filled with 0 and kNone.
  virtual SafeSum PriceClients(const SiteLists& allowed, const Relaxation& relaxation, Team& team,
                               std::vector<LayerPricing>& layers) const = 0;

  // For the core that `relaxation` has now. Throws OutOfRoom.
  virtual std::unique_ptr<MultiplierSteps> StartSteps(Relaxation& relaxation, Team& team) const = 0;

 protected:
  using Network::Network;
};

}  // namespace relocus::k_median
