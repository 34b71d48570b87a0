#include "solvers/papers/flow_rounding/network.h"

#include <array>

#include "solvers/papers/flow_rounding/dependent_rounding.h"

namespace relocus::papers::flow_rounding {
namespace {

using Edge = Network::edge_descriptor;
using Node = Network::vertex_descriptor;

enum Side { kLeft, kRight };

// The two links, into a pair and out of it, of one part of a bundle.
struct Gate {
  int site = 0;
  int centre = 0;
  std::array<Edge, 2> links;
};

// The paper splits a site into a copy inside a bundle and one outside. Here both share the site's
// two nodes, which spares splitting its moves.
struct StepLinks {
  std::vector<std::array<Node, 2>> nodes;     // By site, if it is open.
  std::vector<std::vector<Gate>> gates;       // By pair.
  std::vector<std::pair<int, Edge>> outside;  // With the site of each.
};

// Capacities need no storing: they are the flow, rounded down and up.
class Layered {
 public:
  Layered(const Fractional& fractional, const std::vector<Filtered>& layers) : layers_(layers) {
    for (size_t t = 0; t < layers.size(); ++t)
      steps_.push_back(AddStep(fractional.open[t], layers[t]));
    for (size_t t = 0; t + 1 < layers.size(); ++t) {
      for (const auto [from, to, amount] : fractional.moves[t])
        Join(steps_[t].nodes[from][kRight], steps_[t + 1].nodes[to][kLeft], amount);
    }
    const auto [source, sink] = TwoNodes();
    for (int i = 0; i < fractional.open[0].size(); ++i) {
      if (const int64_t open = fractional.open[0][i]; open > 0)
        Join(source, steps_[0].nodes[i][kLeft], open);
    }
    for (int i = 0; i < fractional.open.back().size(); ++i) {
      if (const int64_t open = fractional.open.back()[i]; open > 0)
        Join(steps_.back().nodes[i][kRight], sink, open);
    }
  }

  Network& network() { return network_; }

  // Once the flow is whole.
  std::vector<int> Sites(int t) const {
    std::vector<int> sites;
    for (const auto& [site, link] : steps_[t].outside)
      sites.insert(sites.end(), network_[link].flow / kWhole, site);
    for (size_t p = 0; p < steps_[t].gates.size(); ++p) {
      std::array<std::vector<const Gate*>, 2> active;
      for (const Gate& gate : steps_[t].gates[p]) {
        for (const Side side : {kLeft, kRight}) {
          if (network_[gate.links[side]].flow > 0) active[side].push_back(&gate);
        }
      }
      for (const Gate* gate : active[ChooseSide(t, layers_[t].pairs[p], active)])
        sites.push_back(gate->site);
    }
    return sites;
  }

 private:
  std::array<Node, 2> TwoNodes() {
    return {boost::add_vertex(network_), boost::add_vertex(network_)};
  }
  Edge Join(Node from, Node to, int64_t flow) {
    return boost::add_edge(from, to, Link{flow}, network_).first;
  }

  // A link on the left, and its mirror image on the right.
  std::array<Edge, 2> Nest(const std::array<Node, 2>& outer, const std::array<Node, 2>& inner,
                           int64_t flow) {
    return {Join(outer[kLeft], inner[kLeft], flow), Join(inner[kRight], outer[kRight], flow)};
  }

  StepLinks AddStep(std::vector<int64_t> open, const Filtered& filtered) {
    StepLinks step{std::vector<std::array<Node, 2>>(open.size())};
    for (size_t i = 0; i < open.size(); ++i) {
      if (open[i] > 0) step.nodes[i] = TwoNodes();
    }
    for (const Pair& pair : filtered.pairs) {
      const std::array<Node, 2> middle = TwoNodes();
      std::vector<Gate>& gates = step.gates.emplace_back();
      int64_t in_pair = 0;
      for (const int centre : {pair.first, pair.second.value_or(-1)}) {
        if (centre < 0) continue;
        const std::array<Node, 2> bundle = TwoNodes();
        int64_t in_bundle = 0;
        for (const auto [site, amount] : filtered.centres[centre].bundle) {
          gates.push_back({site, centre, Nest(step.nodes[site], bundle, amount)});
          open[site] -= amount;
          in_bundle += amount;
        }
        Nest(bundle, middle, in_bundle);
        in_pair += in_bundle;
      }
      Join(middle[kLeft], middle[kRight], in_pair);
    }
    for (int i = 0; i < open.size(); ++i) {
      if (open[i] > 0)
        step.outside.emplace_back(i, Join(step.nodes[i][kLeft], step.nodes[i][kRight], open[i]));
    }
    return step;
  }

  // Flow may enter a pair at one site and leave it at another, and only one can be opened. The
  // first and the last layer take the side that has moves, as the paper does for two steps.
  Side ChooseSide(int t, const Pair& pair,
                  const std::array<std::vector<const Gate*>, 2>& active) const {
    if (t == 0) return kRight;
    if (t + 1 == layers_.size()) return kLeft;
    if (active[kLeft].size() != 1 || !pair.second ||
        layers_[t].centres[*pair.second].neighbour == pair.first)
      return kLeft;
    return active[kLeft][0]->centre == pair.first && active[kRight][0]->centre == pair.second
               ? kRight
               : kLeft;
  }

  const std::vector<Filtered>& layers_;
  Network network_;
  std::vector<StepLinks> steps_;
};

}  // namespace

std::vector<std::vector<int>> RoundThroughNetwork(const Fractional& fractional,
                                                  const std::vector<Filtered>& layers,
                                                  std::mt19937_64& random, Stop& stop) {
  Layered layered(fractional, layers);
  RoundDependently(layered.network(), random, stop);
  std::vector<std::vector<int>> sites(layers.size());
  for (int t = 0; t < sites.size(); ++t) sites[t] = layered.Sites(t);
  return sites;
}

}  // namespace relocus::papers::flow_rounding
