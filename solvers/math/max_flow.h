#pragma once

#include <cstdint>
#include <vector>

namespace relocus {

// A maximum flow, by Boost.Graph's push-relabel method. Capacities are whole numbers, since doubles
// make that abort. A run cannot be stopped.
class MaxFlow {
 public:
  static constexpr int kSource = 0;
  static constexpr int kSink = 1;

  // Returns the first of the new nodes.
  int AddNodes(int count) { return (node_count_ += count) - count; }
  int AddArc(int from, int to, int64_t capacity) {
    arcs_.push_back({from, to, capacity});
    return arcs_.size() - 1;
  }

  int64_t Run();

  // These are for after the run. The source reaches the nodes on its side of a least cut.
  int64_t flow(int arc) const { return arcs_[arc].flow; }
  bool reached(int node) const { return reached_[node]; }

 private:
  struct Arc {
    int from = 0;
    int to = 0;
    int64_t capacity = 0;
    int64_t flow = 0;
  };

  int node_count_ = 2;
  std::vector<Arc> arcs_;
  std::vector<bool> reached_;
};

}  // namespace relocus
