// An instance as the k-median engine sees it: k facilities pass through layers of sites.
//
// There is a layer per step, after one for the initial points if there are any. Costs are scaled to
// fit floats, leave out what a client pays at its nearest site, and are only ever rounded down, so
// a bound on them is a bound on the instance. Whatever is impossible costs `forbidden()`, which is
// more than any feasible plan: the engine then has no infinities to deal with.
#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/k_median/client_index.h"
#include "solvers/engines/k_median/costing.h"
#include "solvers/engines/k_median/kernels.h"
#include "solvers/engines/k_median/move_table.h"
#include "solvers/model/problem.h"
#include "solvers/model/solution.h"

namespace relocus::k_median {

struct Layer {
  int step = -1;  // -1 for the initial points.
  Points sites;
  int count = 0;              // Of the facilities on duty.
  std::vector<int> existing;  // Where the existing facilities are, in their given order.
  std::vector<int> sorted_existing;
  Range blocks;
  Range chunks;
  bool sparse = false;                           // Whether its step has pairs.
  std::shared_ptr<const MoveTable> to_next;      // Null at the ends of a model that is not cyclic,
  std::shared_ptr<const MoveTable> to_previous;  // or not linked. Rows are this layer's sites.
};

// Who serves the clients of a block.
struct Served {
  std::array<int, kLanes> site;  // kNone for a client that is left unserved.
  Lanes first;                   // The cost there.
  Lanes second;                  // The cost at the next best site.
};

// A list of sites for each layer.
using SiteLists = std::vector<std::vector<int>>;

class Model {
 public:
  // `index` must outlive the model.
  Model(const ClientIndex& index, Costing costing, Team& team);

  const Instance& instance() const { return instance_; }
  const Distances& distances() const { return rules_.distances; }
  Stop& stop() const { return rules_.stop; }
  int k() const { return fleet_.k; }
  // False if moves are all free and possible, which makes every layer a problem of its own.
  bool linked() const { return linked_; }
  // Whether moves lead from the last layer to the first. Such a model is linked.
  bool cyclic() const { return linked_ && fleet_.cyclic; }
  // Whether there is a way between any two sites, and it is short enough.
  bool all_moves_legal() const { return all_moves_legal_; }
  bool has_origins() const { return layers_[0].step < 0; }
  const std::vector<Layer>& layers() const { return layers_; }
  int layer_count() const { return layers_.size(); }
  int next(int t) const { return t + 1 < layer_count() ? t + 1 : 0; }
  int previous(int t) const { return (t > 0 ? t : layer_count()) - 1; }
  // The layers that moves lead out of are the first so many.
  int link_count() const { return !linked_ ? 0 : layer_count() - (cyclic() ? 0 : 1); }
  // Whether some go off duty after layer t, and whether some come on before it.
  bool goes_off(int t) const { return layers_[t].count > layers_[next(t)].count; }
  bool comes_on(int t) const { return layers_[t].count > layers_[previous(t)].count; }
  const ClientIndex& index() const { return index_; }
  int block_count() const { return index_.blocks().size(); }
  int LayerOf(const Chunk& chunk) const { return chunk.step + (has_origins() ? 1 : 0); }

  // What an objective is multiplied by to give a cost of the model.
  double scale() const { return scale_; }
  const Costing& costing() const { return costing_; }
  const Shape& shape(int step) const { return costing_.shapes[step]; }
  bool has_site_costs() const { return !costing_.site_costs.empty(); }
  double site_cost(int site) const {
    return has_site_costs() ? costing_.site_costs[site] * scale_ : 0;
  }

  double forbidden() const { return rules_.forbidden; }
  bool Feasible(double cost) const { return cost < forbidden() / 2; }
  // Whether where the facilities stand decides if every client can be served.
  bool has_gaps() const { return !connected_ && unserved_cost_ == kInfinity; }
  // The clients that nobody can serve. If there are any, nothing else here may be used.
  const std::optional<Violation>& unreachable() const { return unreachable_; }

  const Weighting& weighting(int block) const { return weightings_[block]; }
  // The most that each client can be made to pay: its cost at an existing facility, or for
  // being left unserved.
  const Lanes& ceiling(int block) const { return ceilings_[block]; }
  const std::array<int, kLanes>& nearest_sites(int block) const { return nearest_sites_[block]; }

  // No sum of costs over the clients, moves and rank weights of a plan takes more.
  double roundings() const { return roundings_; }
  // A bound on the instance's objective, from one on the model's cost.
  double ObjectiveBound(double bound) const;
  // A bound on the model's cost whose ObjectiveBound is at least `objective`.
  double BoundNeededFor(double objective) const;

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

  // The moves from the sites `from` of layer `t` to the sites `to` of the next.
  std::unique_ptr<MoveTable> MovesBetween(int t, std::span<const int> from,
                                          std::span<const int> to) const;

 private:
  void AddLayers();
  void SetScale();
  void LinkLayers();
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

  const Instance& instance_;
  Fleet fleet_;
  const ClientIndex& index_;
  Costing costing_;  // With a shape for every step.
  MoveRules rules_;
  const double unserved_cost_;
  const bool all_moves_legal_;
  bool linked_ = false;
  bool connected_ = true;  // Every client has a way to a facility, in any plan.
  bool integral_ = true;   // Every plan costs a whole number.
  double scale_ = 1;
  double roundings_ = 0;
  double unavoidable_ = 0;  // What the clients pay at their nearest sites, unscaled.
  std::vector<Layer> layers_;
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
