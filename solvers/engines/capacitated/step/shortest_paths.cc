#include "solvers/engines/capacitated/step/shortest_paths.h"

#include <algorithm>
#include <functional>

namespace relocus::capacitated {
namespace {

// Amounts below this share of the sums that they came from are rounding errors.
constexpr double kDust = 1e-13;
// Rounding errors could make augmentations go on for ever. So many for each arc end them.
constexpr int kMostPathsPerArc = 200;

// Until the end, an arc's `part` is an amount of size, so that whole sizes stay exact. A facility
// passes between `least` and `most` on to the sink, and has as excess what it holds beyond that.
class Augmenter {
 public:
  Augmenter(const StepModel& model, std::span<const Room> rooms, Transport& transport, Stop& stop)
      : model_(model),
        rooms_(rooms),
        transport_(transport),
        arcs_(transport.arcs),
        prices_(transport.prices),
        stop_(stop),
        sink_(rooms.size()),
        nodes_(sink_ + 1) {}

  std::vector<bool> Run() {
    Start();
    std::vector<bool> stuck = Balance();
    if (stuck.empty() && Recount()) Balance();
    Finish();
    return stuck;
  }

 private:
  // A client that could go from one arc to another, at this cost per size.
  struct Transfer {
    double cost = 0;
    int from = 0;
    int to = 0;

    bool operator<(const Transfer& other) const { return cost > other.cost; }
  };
  struct Edge {
    int head = 0;
    std::vector<Transfer> heap;
  };
  struct Node {
    double excess = 0;
    double passed = 0;
    std::vector<int> held;  // Arcs. They enter the edges when a search next comes by.
    std::vector<Edge> edges;
    double distance = kInfinity;
    bool settled = false;
    int parent = kNone;
    Transfer by;
  };

  void Start() {
    for (int j = 0; j < model_.client_count(); ++j) {
      const double size = model_.sizes[j];
      int best = kNone;
      double least = kInfinity;
      for (int a = transport_.starts[j]; a < transport_.starts[j + 1]; ++a) {
        arcs_[a].part = 0;
        const double cost = arcs_[a].cost + prices_[arcs_[a].facility] * size;
        if (best != kNone && cost >= least) continue;
        least = cost;
        best = a;
      }
      arcs_[best].part = size > 0 ? size : 1;
      if (size == 0) continue;
      nodes_[arcs_[best].facility].excess += size;
      nodes_[arcs_[best].facility].held.push_back(best);
    }
    for (int f = 0; f < sink_; ++f) {
      Node& node = nodes_[f];
      const auto [least, most] = rooms_[f];
      node.passed = prices_[f] > 0   ? most
                    : prices_[f] < 0 ? least
                                     : std::clamp(node.excess, least, most);
      node.excess -= node.passed;
      nodes_[sink_].excess -= node.excess;
    }
    prices_.push_back(0);
    transport_.work += 5 * arcs_.size();
  }

  std::vector<bool> Balance() {
    int64_t paths = 0;
    const int64_t most_paths = kMostPathsPerArc * static_cast<int64_t>(arcs_.size() + sink_);
    std::vector<bool> stuck;
    for (int v = 0; v <= sink_; ++v) {
      Node& source = nodes_[v];
      while (source.excess > (v == sink_ ? 0 : kDust * source.passed) && ++paths < most_paths) {
        if (paths % 64 == 0) stop_.Check();
        const int target = Search(v);
        if (target != kNone) {
          Augment(v, target);
          continue;
        }
        if (source.excess > kDust * model_.total_size) {
          stuck.resize(sink_ + 1);
          for (const int reached : settled_) stuck[reached] = true;
        }
        break;
      }
    }
    return stuck;
  }

  // Iterative refinement: a large client that passes through a small facility leaves a rounding
  // error there that the excess does not show. True if one matters beside that facility's limits.
  bool Recount() {
    std::vector<double> loads(sink_);
    for (const Arc& arc : arcs_) loads[arc.facility] += model_.sizes[arc.client] > 0 ? arc.part : 0;
    bool matters = false;
    nodes_[sink_].excess = 0;
    for (int f = 0; f < sink_; ++f) {
      const bool breaks = Breach(Widened(rooms_[f], 0.05), loads[f]) > 0;
      nodes_[f].excess = breaks ? loads[f] - nodes_[f].passed : 0;
      nodes_[sink_].excess -= nodes_[f].excess;
      matters = matters || breaks;
    }
    return matters;
  }

  void Finish() {
    const double base = prices_.back();
    prices_.pop_back();
    for (int f = 0; f < sink_; ++f) {
      const double passed = nodes_[f].passed;
      prices_[f] -= base;
      if (passed < rooms_[f].most) prices_[f] = std::min(prices_[f], 0.0);
      if (passed > rooms_[f].least) prices_[f] = std::max(prices_[f], 0.0);
    }
    for (Arc& arc : arcs_) {
      const double size = model_.sizes[arc.client];
      if (size > 0) arc.part = arc.part > kDust * size ? arc.part / size : 0;
    }
  }

  void ListTransfers(Node& node) {
    for (const int from : node.held) {
      const int j = arcs_[from].client;
      for (int to = transport_.starts[j]; to < transport_.starts[j + 1]; ++to) {
        if (to == from) continue;
        auto edge = std::ranges::find(node.edges, arcs_[to].facility, &Edge::head);
        if (edge == node.edges.end()) edge = node.edges.insert(edge, {arcs_[to].facility});
        edge->heap.push_back({(arcs_[to].cost - arcs_[from].cost) / model_.sizes[j], from, to});
        std::push_heap(edge->heap.begin(), edge->heap.end());
        transport_.work += 40;
      }
    }
    node.held.clear();
  }

  void Reach(int from, int to, const Transfer& by) {
    Node& node = nodes_[to];
    const double distance =
        nodes_[from].distance + std::max(by.cost + prices_[to] - prices_[from], 0.0);
    if (node.settled || !(distance < node.distance)) return;
    if (node.distance == kInfinity) touched_.push_back(to);
    node.distance = distance;
    node.parent = from;
    node.by = by;
    // Of equals, one with a deficit comes first.
    queue_.emplace_back(distance, node.excess < 0 ? -1 - to : to);
    std::ranges::push_heap(queue_, std::greater<>());
  }

  void Scan(int v) {
    if (v == sink_) {
      for (int f = 0; f < sink_; ++f) {
        if (nodes_[f].passed > rooms_[f].least) Reach(v, f, {});
      }
      transport_.work += 15 * sink_;
      return;
    }
    Node& node = nodes_[v];
    if (node.passed < rooms_[v].most) Reach(v, sink_, {});
    ListTransfers(node);
    for (auto& [head, heap] : node.edges) {
      for (; !heap.empty() && arcs_[heap[0].from].part == 0; heap.pop_back())
        std::pop_heap(heap.begin(), heap.end());
      if (!heap.empty()) Reach(v, head, heap[0]);
    }
    transport_.work += 30 + 15 * node.edges.size();
  }

  // Dijkstra's search for the nearest deficit, which also updates the prices.
  int Search(int source) {
    for (const int v : touched_) {
      nodes_[v].distance = kInfinity;
      nodes_[v].settled = false;
    }
    touched_.assign(1, source);
    settled_.clear();
    queue_.assign(1, {nodes_[source].distance = 0, source});
    while (!queue_.empty()) {
      std::ranges::pop_heap(queue_, std::greater<>());
      const auto [distance, key] = queue_.back();
      queue_.pop_back();
      const int v = key < 0 ? -1 - key : key;
      if (std::exchange(nodes_[v].settled, true)) continue;
      if (nodes_[v].excess < 0) {
        for (const int u : settled_) prices_[u] += distance - nodes_[u].distance;
        return v;
      }
      settled_.push_back(v);
      Scan(v);
    }
    return kNone;
  }

  void Augment(int source, int target) {
    double amount = std::min(nodes_[source].excess, -nodes_[target].excess);
    for (int v = target; v != source; v = nodes_[v].parent) {
      const int u = nodes_[v].parent;
      amount = std::min(amount, v == sink_   ? rooms_[u].most - nodes_[u].passed
                                : u == sink_ ? nodes_[v].passed - rooms_[v].least
                                             : arcs_[nodes_[v].by.from].part);
    }
    for (int v = target; v != source; v = nodes_[v].parent) {
      const int u = nodes_[v].parent;
      if (v == sink_) {
        double& passed = nodes_[u].passed;
        passed = amount == rooms_[u].most - passed ? rooms_[u].most : passed + amount;
      } else if (u == sink_) {
        double& passed = nodes_[v].passed;
        passed = amount == passed - rooms_[v].least ? rooms_[v].least : passed - amount;
      } else {
        const Transfer& by = nodes_[v].by;
        if (arcs_[by.to].part == 0) nodes_[v].held.push_back(by.to);
        arcs_[by.from].part -= amount;
        arcs_[by.to].part += amount;
      }
    }
    nodes_[source].excess -= amount;
    nodes_[target].excess += amount;
  }

  const StepModel& model_;
  const std::span<const Room> rooms_;
  Transport& transport_;
  std::vector<Arc>& arcs_;
  std::vector<double>& prices_;
  Stop& stop_;
  const int sink_;
  std::vector<Node> nodes_;
  std::vector<std::pair<double, int>> queue_;
  std::vector<int> touched_;
  std::vector<int> settled_;
};

}  // namespace

std::vector<bool> AugmentShortestPaths(const StepModel& model, std::span<const Room> rooms,
                                       Transport& transport, Stop& stop) {
  return Augmenter(model, rooms, transport, stop).Run();
}

}  // namespace relocus::capacitated
