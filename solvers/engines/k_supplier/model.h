// Both k-supplier problems as one: facilities take paths through layers of sites, and must have
// enough clients of each layer within a radius.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/shared/balls.h"
#include "solvers/model/problem.h"

namespace relocus::k_supplier {

// The legal moves into a layer, between positions in the two layers.
struct Moves {
  bool free = true;                    // All are legal, and there are no lists.
  std::vector<std::vector<int>> from;  // The shortest comes first.
  std::vector<std::vector<int>> into;
};

struct Layer {
  Places places;
  int64_t outliers = 0;
  int first = 0;  // Its nodes are its sites, numbered from here.
  int end = 0;
  // The nodes that moves come from: those of the layer before, of the starts, or in a cycle of the
  // last layer. There may be none.
  int first_before = 0;
  int end_before = 0;
  int count = 0;  // Of the facilities on duty.
  int count_before = 0;
  std::shared_ptr<const Moves> moves;
  std::vector<int> existing;  // Sites.
  Nearest base{0};  // The nearest of those, labelled by site. 0 for who needs no facility.

  bool linked() const { return end_before > first_before; }
  // Whether some do so as the step begins.
  bool comes_on() const { return count > count_before; }
  bool goes_off() const { return count < count_before; }
};

// By step: the nodes of those on duty. Legal moves join them, but not always in the order given:
// see links.h. Under minimums, kNone stands for a facility that is not used.
using Plan = std::vector<std::vector<int>>;

class Model {
 public:
  // Takes any problem with a k, of which it sees only whom the facilities must reach and how they
  // may move. Throws OutOfRoom if there are too many legal moves to list.
  Model(const Instance& instance, const Distances& distances, Stop& stop);

  const Instance& instance() const { return instance_; }
  const Distances& distances() const { return distances_; }
  const Fleet& fleet() const { return fleet_; }
  int step_count() const { return layers_.size(); }
  const Layer& layer(int t) const { return layers_[t]; }
  // The step that moves lead to from step t, or kNone.
  int after(int t) const { return t + 1 < step_count() ? t + 1 : cyclic_ ? 0 : kNone; }
  int before(int t) const { return t > 0 ? t - 1 : cyclic_ ? step_count() - 1 : kNone; }
  // Whether the moves from the last step to the first are limited.
  bool cyclic() const { return cyclic_; }
  bool has_shifts() const { return has_shifts_; }
  // Whether a plan of too few facilities cannot be filled up with copies of their paths.
  bool rigid() const { return cyclic_ || has_shifts_; }
  // The first nodes are the distinct initial points, if there are any.
  int start_count() const { return layers_[0].first; }
  int node_count() const { return layers_.back().end; }
  // No more than can be of use.
  int facility_count() const { return facilities_; }
  int start_of(int facility) const { return starts_.empty() ? kNone : starts_[facility]; }
  // Whether some facility can pass the node on a legal path, which lasts until some go off duty.
  bool reachable(int node) const { return reachable_[node] != 0; }
  Point point(int t, int node) const { return instance_.steps[t].sites()[node - layers_[t].first]; }

  // Null without minimums. They must outlive the model's use.
  const minimums::Balls* balls() const { return balls_; }
  void set_balls(const minimums::Balls* balls) { balls_ = balls; }

  // A reachable node of step t that can follow `node`, or precede it: the same point if possible.
  // In a rigid
  // model there may be none, and it gives some other reachable node.
  int Next(int t, int node) const;
  int Previous(int t, int node) const;

  // A reachable node of step t, at this point if possible.
  int SamePoint(int t, Point point) const;

  // Why no facility, or not every one, can get through all steps.
  const std::optional<Violation>& dead_end() const { return dead_end_; }

 private:
  void FindReachable(Stop& stop);
  int FirstReachable(int t, std::span<const int> sites) const;
  Violation DeadEnd(int t, int facility) const;

  const Instance& instance_;
  const Distances& distances_;
  const Fleet fleet_;
  std::vector<Layer> layers_;
  std::vector<int> starts_;
  int facilities_ = 0;
  bool cyclic_ = false;
  bool has_shifts_ = false;
  std::vector<char> reachable_;
  const minimums::Balls* balls_ = nullptr;
  std::optional<Violation> dead_end_;
};

}  // namespace relocus::k_supplier
