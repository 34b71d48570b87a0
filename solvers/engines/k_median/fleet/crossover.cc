#include "solvers/engines/k_median/fleet/crossover.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "solvers/math/disjoint_sets.h"

namespace relocus::k_median {
namespace {

// A site of a layer that either plan uses.
struct Vertex {
  std::array<int, 2> counts{};  // In the base and in the other plan.
  double change = 0;            // Its part of the other plan's cost minus the base's.
};

struct Patch {
  double change = 0;
  int root = 0;
  bool differs = false;
  int surplus = 0;  // Of facilities, in the other plan.

  auto operator<=>(const Patch&) const = default;  // NOLINT(modernize-use-nullptr)
};

class Partition final : public Patches {
 public:
  Partition(const Network& network, const RoutedPlan& base, const RoutedPlan& other,
            absl::FunctionRef<void(int t, Patches&)> join_by_clients)
      : network_(network), plans_{&base, &other}, first_vertex_(1) {
    for (int t = 0; t < network.layer_count(); ++t) {
      std::vector<int> sites = base.plan[t];
      sites.insert(sites.end(), other.plan[t].begin(), other.plan[t].end());
      sites_.push_back(Distinct(std::move(sites)));
      // Those off duty stand at a vertex of their own, so that the flow is conserved.
      if (network.layers()[t].count < network.k()) sites_[t].insert(sites_[t].begin(), kNone);
      first_vertex_.push_back(first_vertex_.back() + sites_[t].size());
    }
    vertices_.resize(first_vertex_.back());
    patches_ = DisjointSets(vertices_.size());
    for (int t = 0; t < network.layer_count(); ++t) {
      network.stop().Check();
      for (const int side : {0, 1}) {
        for (const int site : plans_[side]->plan[t]) ++vertices_[VertexOf(t, site)].counts[side];
      }
      join_by_clients(t, *this);
      if (network.layers()[t].to_next) JoinByMoves(t);
    }
  }

  int Surplus(int t, int site, bool in_base) const override {
    const size_t n = VertexOf(t, site);
    if (n == first_vertex_[t + 1] || sites_[t][n - first_vertex_[t]] != site) return kNone;
    const int own = vertices_[n].counts[in_base ? 0 : 1];
    const int others = vertices_[n].counts[in_base ? 1 : 0];
    return own > others && (others == 0 || network_.layers()[t].stacks) ? n : kNone;
  }
  void Join(int a, int b) override { patches_.Join(a, b); }
  void Charge(int vertex, double change) override { vertices_[vertex].change += change; }

  std::optional<Plan> Child() {
    std::vector<Patch> patches(vertices_.size());
    // A linked patch that keeps the number of facilities in the first layer keeps it in all.
    const int counted = network_.linked() ? first_vertex_[1] : vertices_.size();
    for (size_t n = 0; n < vertices_.size(); ++n) {
      Patch& patch = patches[patches_.Find(n)];
      patch.change += vertices_[n].change;
      patch.differs |= vertices_[n].change != 0 || vertices_[n].counts[0] != vertices_[n].counts[1];
      if (n < counted) patch.surplus += vertices_[n].counts[1] - vertices_[n].counts[0];
      patches[n].root = n;
    }
    taken_.assign(vertices_.size(), false);
    if (network_.linked()) Choose(patches);
    for (int t = 0; t < sites_.size() && !network_.linked(); ++t) {
      Choose(std::span(patches).subspan(first_vertex_[t], sites_[t].size()));
    }
    if (std::ranges::count(taken_, true) == 0) return std::nullopt;
    Plan plan(sites_.size());
    for (int t = 0; t < sites_.size(); ++t) {
      for (size_t i = 0; i < sites_[t].size(); ++i) {
        const size_t n = first_vertex_[t] + i;
        plan[t].insert(plan[t].end(), vertices_[n].counts[taken_[patches_.Find(n)] ? 1 : 0],
                       sites_[t][i]);
      }
    }
    return plan;
  }

 private:
  size_t VertexOf(int t, int site) const { return first_vertex_[t] + PositionOf(sites_[t], site); }

  void JoinByMoves(int t) {
    std::array<std::vector<std::pair<int, int>>, 2> moves;
    for (const int side : {0, 1}) {
      const RoutedPlan& routed = *plans_[side];
      for (int f = 0; f < network_.k(); ++f)
        moves[side].emplace_back(routed.plan[t][f], NextSite(routed, t, f));
      std::ranges::sort(moves[side]);
    }
    for (const int side : {0, 1}) {
      std::vector<std::pair<int, int>> own;
      std::ranges::set_difference(moves[side], moves[1 - side], std::back_inserter(own));
      for (const auto& [from, to] : own) {
        const double cost = network_.layers()[t].to_next->Cost(from, to);
        vertices_[VertexOf(t, from)].change += side == 1 ? cost : -cost;
        patches_.Join(VertexOf(t, from), VertexOf(network_.next(t), to));
      }
    }
  }

  // Takes patches whose surpluses cancel: the even ones that do no harm, and of the rest either
  // pairs of +1 and -1, or all.
  void Choose(std::span<const Patch> patches) {
    std::vector<Patch> uneven;
    std::vector<Patch> more;
    std::vector<Patch> fewer;
    double all = 0;
    for (const Patch& patch : patches) {
      if (patch.surplus == 0) {
        taken_[patch.root] = patch.differs && patch.change <= 0;
        continue;
      }
      uneven.push_back(patch);
      all += patch.change;
      if (patch.surplus == 1) more.push_back(patch);
      if (patch.surplus == -1) fewer.push_back(patch);
    }
    std::ranges::sort(more);
    std::ranges::sort(fewer);
    std::vector<Patch> paired;
    double pairs = 0;
    for (size_t i = 0; i < std::min(more.size(), fewer.size()); ++i) {
      if (more[i].change + fewer[i].change > 0) break;
      pairs += more[i].change + fewer[i].change;
      paired.insert(paired.end(), {more[i], fewer[i]});
    }
    for (const Patch& patch : all < pairs ? uneven : paired) taken_[patch.root] = true;
  }

  const Network& network_;
  const std::array<const RoutedPlan*, 2> plans_;
  SiteLists sites_;
  std::vector<size_t> first_vertex_;
  std::vector<Vertex> vertices_;
  DisjointSets patches_;
  std::vector<bool> taken_;  // By the root of a patch.
};

}  // namespace

std::optional<Plan> PartitionCrossover(const Network& network, const RoutedPlan& base,
                                       const RoutedPlan& other,
                                       absl::FunctionRef<void(int t, Patches&)> join_by_clients) {
  return Partition(network, base, other, join_by_clients).Child();
}

}  // namespace relocus::k_median
