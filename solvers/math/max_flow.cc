#include "solvers/math/max_flow.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/push_relabel_max_flow.hpp>
#include <numeric>

namespace relocus {

int64_t MaxFlow::Run() {
  using Network = boost::compressed_sparse_row_graph<boost::directedS>;
  using Edge = Network::edge_descriptor;
  // Each arc has an edge and its reverse, and the edges of a node lie together.
  std::vector<size_t> next(node_count_ + 1);
  for (const Arc& arc : arcs_) {
    ++next[arc.from + 1];
    ++next[arc.to + 1];
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<std::pair<size_t, size_t>> ends(next.back());
  std::vector<Edge> reverses(ends.size());
  std::vector<int64_t> capacities(ends.size());
  std::vector<int64_t> residuals(ends.size());
  std::vector<size_t> edge_of;
  for (const Arc& arc : arcs_) {
    const size_t there = edge_of.emplace_back(next[arc.from]++);
    const size_t back = next[arc.to]++;
    ends[there] = {arc.from, arc.to};
    ends[back] = {arc.to, arc.from};
    reverses[there] = Edge(arc.to, back);
    reverses[back] = Edge(arc.from, there);
    capacities[there] = arc.capacity;
  }
  Network network(boost::edges_are_sorted, ends.begin(), ends.end(), node_count_);
  const auto by_edge = [&](auto& list) {
    return boost::make_iterator_property_map(list.data(), boost::get(boost::edge_index, network));
  };
  const int64_t value =
      boost::push_relabel_max_flow(network, kSource, kSink, by_edge(capacities), by_edge(residuals),
                                   by_edge(reverses), boost::get(boost::vertex_index, network));

  for (size_t a = 0; a < arcs_.size(); ++a)
    arcs_[a].flow = arcs_[a].capacity - residuals[edge_of[a]];
  reached_.assign(node_count_, false);
  reached_[kSource] = true;
  for (std::vector<size_t> stack = {kSource}; !stack.empty();) {
    const size_t node = stack.back();
    stack.pop_back();
    for (size_t edge = node == 0 ? 0 : next[node - 1]; edge < next[node]; ++edge) {
      if (residuals[edge] <= 0 || reached_[ends[edge].second]) continue;
      reached_[ends[edge].second] = true;
      stack.push_back(ends[edge].second);
    }
  }
  return value;
}

}  // namespace relocus
