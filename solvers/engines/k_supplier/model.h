// Both k-supplier problems as one: facilities take paths through layers of sites, and must have
// enough clients of each layer within a radius.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/shared/balls.h"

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
  int first_before = 0;  // Of the layer before, or of the starts.
  std::shared_ptr<const Moves> moves;
  std::vector<int> existing;  // Sites.
  Nearest base{0};            // The nearest of those, labelled by site.
};

// By step and facility: its node. Under minimums, kNone for one that is not used.
using Plan = std::vector<std::vector<int>>;

class Model {
 public:
  // Throws OutOfRoom if there are too many legal moves to list.
  Model(const Instance& instance, const Distances& distances, Stop& stop);

  const Instance& instance() const { return instance_; }
  const Distances& distances() const { return distances_; }
  int step_count() const { return layers_.size(); }
  const Layer& layer(int t) const { return layers_[t]; }
  // The first nodes are the distinct initial points, if there are any.
  int start_count() const { return layers_[0].first; }
  int node_count() const { return layers_.back().end; }
  // No more than can be of use.
  int facility_count() const { return facilities_; }
  int start_of(int facility) const { return starts_.empty() ? kNone : starts_[facility]; }
  // Whether some facility can pass the node on a legal path through all steps.
  bool reachable(int node) const { return reachable_[node] != 0; }
  Point point(int t, int node) const { return instance_.steps[t].sites()[node - layers_[t].first]; }

  // Null without minimums. They must outlive the model's use.
  const minimums::Balls* balls() const { return balls_; }
  void set_balls(const minimums::Balls* balls) { balls_ = balls; }

  // A reachable node of step t that can follow `node`, or precede it: the same point if possible.
  int Next(int t, int node) const;
  int Previous(int t, int node) const;

  // Why no facility, or not every one, can get through all steps.
  const std::optional<Violation>& dead_end() const { return dead_end_; }

 private:
  void FindReachable();
  Violation DeadEnd(int facility) const;
  int SamePoint(int t, Point point) const;

  const Instance& instance_;
  const Distances& distances_;
  std::vector<Layer> layers_;
  std::vector<int> starts_;
  int facilities_ = 0;
  std::vector<char> reachable_;
  const minimums::Balls* balls_ = nullptr;
  std::optional<Violation> dead_end_;
};

}  // namespace relocus::k_supplier
