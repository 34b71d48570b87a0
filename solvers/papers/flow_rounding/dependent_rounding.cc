#include "solvers/papers/flow_rounding/dependent_rounding.h"

#include <algorithm>
#include <boost/range/iterator_range_core.hpp>
#include <optional>
#include <span>

namespace relocus::papers::flow_rounding {
namespace {

// A link, walked with its direction or against it.
struct Hop {
  Link* link = nullptr;
  int sign = 1;
  size_t to = 0;
};

// A node that has one fractional link has another, so only the start of a walk can have none.
std::optional<Hop> Leave(Network& network, size_t node, const Link* came_by) {
  const auto open = [&](const Link& link) { return link.flow % kWhole != 0 && &link != came_by; };
  for (const auto& edge : boost::make_iterator_range(boost::out_edges(node, network))) {
    if (open(network[edge])) return Hop{&network[edge], 1, boost::target(edge, network)};
  }
  for (const auto& edge : boost::make_iterator_range(boost::in_edges(node, network))) {
    if (open(network[edge])) return Hop{&network[edge], -1, boost::source(edge, network)};
  }
  return std::nullopt;
}

// Makes at least one link whole.
void Push(std::span<const Hop> cycle, std::mt19937_64& random) {
  int64_t forward = kWhole;
  int64_t backward = kWhole;
  for (const Hop& hop : cycle) {
    const int64_t below = hop.link->flow % kWhole;
    forward = std::min(forward, hop.sign > 0 ? kWhole - below : below);
    backward = std::min(backward, hop.sign > 0 ? below : kWhole - below);
  }
  const int64_t change = random() % (forward + backward) < backward ? forward : -backward;
  for (const Hop& hop : cycle) hop.link->flow += hop.sign * change;
}

}  // namespace

void RoundDependently(Network& network, std::mt19937_64& random, Stop& stop) {
  std::vector<int> left_at(boost::num_vertices(network), -1);  // A position in `walk`.
  std::vector<Hop> walk;
  for (size_t start = 0; start < left_at.size(); ++start) {
    while (Leave(network, start, nullptr)) {
      stop.Check();
      size_t node = start;
      for (walk.clear(); left_at[node] < 0; node = walk.back().to) {
        left_at[node] = walk.size();
        walk.push_back(Leave(network, node, walk.empty() ? nullptr : walk.back().link).value());
      }
      Push(std::span(walk).subspan(left_at[node]), random);
      left_at[start] = -1;
      for (const Hop& hop : walk) left_at[hop.to] = -1;
    }
  }
}

}  // namespace relocus::papers::flow_rounding
