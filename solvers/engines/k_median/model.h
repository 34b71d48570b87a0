// An instance as the k-median engine sees it: a network, and clients that pay for their distance to
// the nearest facility. Their costs leave out what each pays at its nearest site.
#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/k_median/client_index.h"
#include "solvers/engines/k_median/costing.h"
#include "solvers/engines/k_median/fleet/program.h"
#include "solvers/engines/k_median/kernels.h"
#include "solvers/model/problem.h"
#include "solvers/model/solution.h"

namespace relocus::k_median {

// Who serves the clients of a block.
struct Served {
  std::array<int, kLanes> site;  // kNone for a client that is left unserved.
  Lanes first;                   // The cost there.
  Lanes second;                  // The cost at the next best site.
};

class Model final : public FleetProgram {
 public:
  // `index` must outlive the model.
  Model(const ClientIndex& index, Costing costing, Team& team);

  const ClientIndex& index() const { return index_; }

  int LayerOf(const Chunk& chunk) const { return chunk.step + (has_origins() ? 1 : 0); }

  const Costing& costing() const { return costing_; }
  const Shape& shape(int step) const { return costing_.shapes[step]; }

  // Whether where the facilities stand decides if every client can be served.
  bool has_gaps() const { return !connected_ && unserved_cost_ == kInfinity; }
  // The clients that nobody can serve. If there are any, nothing else here may be used.
  const std::optional<Violation>& unreachable() const { return unreachable_; }

  const Weighting& weighting(int block) const { return weightings_[block]; }
  // The most that each client can be made to pay: its cost at an existing facility, or for
  // being left unserved.
  const Lanes& ceiling(int block) const { return ceilings_[block]; }
  const std::array<int, kLanes>& nearest_sites(int block) const { return nearest_sites_[block]; }

  // Fills the entries of the chunk's blocks, for facilities at `sites`, which rise.
  void Serve(int chunk, std::span<const int> sites, std::span<Served> served,
             ScanScratch& scratch) const;
  // For each chunk, every cost below `radii` at its layer's `sites`. Throws OutOfRoom.
  std::vector<Tile> BuildTiles(const SiteLists& sites, std::span<const Lanes> radii,
                               Team& team) const;
  // Calls add(block, i, saving) for the sites[i] that save anything from a block at `multipliers`.
  template <typename Add>
  void ScanSavings(int chunk, std::span<const int> sites, std::span<const Lanes> multipliers,
                   ScanScratch& scratch, const Add& add) const;

  // These two are in savings.cc and multiplier_steps.cc.
  SafeSum PriceClients(const SiteLists& allowed, const Relaxation& relaxation, Team& team,
                       std::vector<LayerPricing>& layers) const override;
  std::unique_ptr<MultiplierSteps> StartSteps(Relaxation& relaxation, Team& team) const override;

 private:
  void MeasureCosts();
  std::vector<int> SitesByPoint() const;
  std::vector<TwoNearest> NearestOfAll(int chunk, std::span<const int> site_at,
                                       std::span<const int> numbers, ScanScratch& scratch) const;
  void SetWeightings(int chunk, std::span<const int> site_at, std::span<const int> numbers,
                     ScanScratch& scratch);
  void FindUnreachable();
  double Demand(int step, int client) const;
  // The costs per unit of demand for a table of distances. They may be in `scratch`.
  const double* Shaped(int chunk, const double* table, size_t sites, ScanScratch& scratch) const;
  LanesOf<double> Sight(int chunk, int block, const Lanes& radius) const;
  std::vector<TwoNearest> Nearest(int chunk, std::span<const int> sites,
                                  ScanScratch& scratch) const;
  Tile BuildTile(int chunk, std::span<const int> sites, std::span<const Lanes> radii,
                 std::atomic<int64_t>& room, ScanScratch& scratch) const;

  const ClientIndex& index_;
  Costing costing_;  // With a shape for every step.

  const double unserved_cost_;

  bool connected_ = true;  // Every client has a way to a facility, in any plan.

  std::vector<Weighting> weightings_;
  std::vector<Lanes> ceilings_;
  std::vector<std::array<int, kLanes>> nearest_sites_;
  std::optional<Violation> unreachable_;
};

template <typename Add>
void Model::ScanSavings(int chunk, std::span<const int> sites, std::span<const Lanes> multipliers,
                        ScanScratch& scratch, const Add& add) const {
  std::vector<double>& savings = scratch.savings;
  index_.ScanWithin(
      chunk, sites, [&](int block) { return Sight(chunk, block, multipliers[block]); }, scratch,
      [&](int block, std::span<const int> near, const double* table) {
        if (savings.size() < near.size()) savings.resize(near.size());
        TableSavings(Shaped(chunk, table, near.size(), scratch), near.size(), weightings_[block],
                     multipliers[block], savings.data());
        for (size_t i = 0; i < near.size(); ++i) add(block, near[i], savings[i]);
      });
}

}  // namespace relocus::k_median
