#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <map>
#include <utility>

#include "solvers/base/stop.h"

namespace relocus {

struct QueueRules {
  int64_t most_bytes = INT64_MAX;
  // Beyond that, whether the newest node goes first, which frees memory, or the search ends.
  bool dive_when_full = false;
  bool newest_first = false;  // Among equal bounds.
};

// The open nodes of a best-first branch and bound, and what they prove.
//
// bound() holds for all plans as long as every plan is in an open node or in a part that was
// closed. So it leaves out a node that was popped, until that is closed or its children are pushed.
template <typename Node>
class NodeQueue {
 public:
  struct Entry {
    double bound = 0;
    Node node;
  };

  explicit NodeQueue(QueueRules rules = {}) : rules_(rules) {}

  bool empty() const { return open_.empty(); }
  int64_t size() const { return open_.size(); }
  const Node& best() const { return open_.begin()->second.node; }

  // Each is infinite if there is no such node.
  double least_open() const { return empty() ? kNoBound : open_.begin()->first.first; }
  double least_closed() const { return least_closed_; }
  double bound() const { return std::min(least_open(), least_closed_); }

  // `bytes` is about what the node keeps in memory.
  void Push(double bound, Node node, int64_t bytes = 0) {
    const int64_t ticket = ++pushes_ * (rules_.newest_first ? -1 : 1);
    open_.emplace(Key(bound, ticket), Stored{std::move(node), bytes});
    if (rules_.dive_when_full) by_age_.emplace(pushes_, Key(bound, ticket));
    bytes_ += bytes;
  }

  // Counts memory of the tree that no pop frees.
  void Hold(int64_t bytes) { bytes_ += bytes; }

  // The node of the least bound, unless the queue is full. Then it dives, or throws OutOfRoom.
  Entry Pop() {
    if (bytes_ <= rules_.most_bytes) return Take(open_.begin());
    if (!rules_.dive_when_full) throw OutOfRoom();
    return Take(open_.find(by_age_.rbegin()->second));
  }

  // Sets aside a part of the plans, none of which costs less than `bound`.
  void Close(double bound) { least_closed_ = std::min(least_closed_, bound); }

  // Closes the nodes whose bound is at least `cutoff`.
  void Prune(double cutoff) {
    while (!empty() && open_.rbegin()->first.first >= cutoff)
      Close(Take(std::prev(open_.end())).bound);
  }

 private:
  static constexpr double kNoBound = std::numeric_limits<double>::infinity();

  using Key = std::pair<double, int64_t>;
  struct Stored {
    Node node;
    int64_t bytes = 0;
  };

  Entry Take(typename std::map<Key, Stored>::iterator at) {
    auto taken = open_.extract(at);
    by_age_.erase(std::abs(taken.key().second));
    bytes_ -= taken.mapped().bytes;
    return {taken.key().first, std::move(taken.mapped().node)};
  }

  QueueRules rules_;
  std::map<Key, Stored> open_;
  std::map<int64_t, Key> by_age_;  // Kept only for diving.
  int64_t pushes_ = 0;
  int64_t bytes_ = 0;
  double least_closed_ = kNoBound;
};

}  // namespace relocus
