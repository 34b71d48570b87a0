// The fleet's half of a problem: k facilities pass through layers of sites.
//
// There is a layer per step, after one for the initial points if there are any. Costs are scaled to
// fit floats, and are only ever rounded down, so a bound on them is a bound on the instance.
// Whatever is impossible costs `forbidden()`, which is more than any feasible plan: a search then
// has no infinities to deal with.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solvers/engines/k_median/fleet/move_table.h"
#include "solvers/engines/k_median/tile.h"
#include "solvers/model/problem.h"

namespace relocus::k_median {

struct Layer {
  int step = -1;  // -1 for the initial points.
  Points sites;
  int count = 0;              // Of the facilities on duty.
  std::vector<int> existing;  // Where the existing facilities are, in their given order.
  std::vector<int> sorted_existing;
  Range blocks;                              // Of its clients' multipliers.
  Range chunks;                              // The parts in which threads share those.
  bool stacks = false;                       // Whether a second facility at a site saves anything.
  bool exclusive = false;                    // Whether a site holds one facility at most.
  std::vector<int> barred;                   // The sites that hold none.
  bool sparse = false;                       // Whether its step has pairs.
  std::shared_ptr<const MoveTable> to_next;  // Null at the ends of a model that is not cyclic,
  std::shared_ptr<const MoveTable> to_previous;  // or not linked. Rows are this layer's sites.
};

// What each facility pays for its site in the first layer, and in the last, unscaled. Each list is
// empty, or has one cost per site, which is not negative.
struct EndCosts {
  std::vector<double> first;
  std::vector<double> last;
};

// A list of sites for each layer.
using SiteLists = std::vector<std::vector<int>>;

// A subclass adds the clients: it sets the layers' blocks and chunks, and calls SetScale.
class Network {
 public:
  Network(const Network&) = delete;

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
  int block_count() const { return layers_.back().blocks.end; }

  // What an objective is multiplied by to give a cost of the model.
  double scale() const { return scale_; }
  bool has_site_costs() const { return !end_costs_.first.empty() || !end_costs_.last.empty(); }
  double site_cost(int t, int site) const {
    return scale_ * ((t == 0 ? Pick(end_costs_.first, site) : 0) +
                     (t + 1 == layer_count() ? Pick(end_costs_.last, site) : 0));
  }

  double forbidden() const { return rules_.forbidden; }
  bool Feasible(double cost) const { return cost < forbidden() / 2; }

  // No sum of costs over the clients, moves and rank weights of a plan takes more.
  double roundings() const { return roundings_; }
  // A bound on the instance's objective, from one on the model's cost.
  double ObjectiveBound(double bound) const;
  // A bound on the model's cost whose ObjectiveBound is at least `objective`.
  double BoundNeededFor(double objective) const;

  // The moves from the sites `from` of layer `t` to the sites `to` of the next.
  std::unique_ptr<MoveTable> MovesBetween(int t, std::span<const int> from,
                                          std::span<const int> to) const;

 protected:
  // The arguments must outlive it. Under `free_moves`, a move that is legal costs nothing.
  Network(const Instance& instance, const Distances& distances, bool free_moves, Stop& stop);

  // The clients and sites of no feasible plan cost more than `dearest`, and `integral` says whether
  // they always cost a whole number.
  void SetScale(double dearest, bool integral);

  const Instance& instance_;
  Fleet fleet_;
  std::vector<Layer> layers_;
  EndCosts end_costs_;  // Not in a cycle.
  double roundings_ = 0;
  double unavoidable_ = 0;  // What every plan pays besides, unscaled.

 private:
  void AddLayers();
  void LinkLayers();

  MoveRules rules_;
  const bool all_moves_legal_;
  bool linked_ = false;
  bool integral_ = true;  // Every plan costs a whole number.
  double scale_ = 1;
};

// Whether the steps depend on each other, since moves cost something or may be illegal.
bool MovesMatter(const Instance& instance, const Fleet& fleet, const Distances& distances);

bool Whole(std::span<const double> values);

}  // namespace relocus::k_median
