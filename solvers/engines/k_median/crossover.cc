#include "solvers/engines/k_median/crossover.h"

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

class Partition {
 public:
  Partition(const Model& model, const CostedPlan& base, const CostedPlan& other)
      : model_(model), plans_{&base, &other}, first_vertex_(1) {
    for (int t = 0; t < model.layer_count(); ++t) {
      std::vector<int> sites = base.plan[t];
      sites.insert(sites.end(), other.plan[t].begin(), other.plan[t].end());
      sites_.push_back(Distinct(std::move(sites)));
      // Those off duty stand at a vertex of their own, so that the flow is conserved.
      if (model.layers()[t].count < model.k()) sites_[t].insert(sites_[t].begin(), kNone);
      first_vertex_.push_back(first_vertex_.back() + sites_[t].size());
    }
    vertices_.resize(first_vertex_.back());
    patches_ = DisjointSets(vertices_.size());
    for (int t = 0; t < model.layer_count(); ++t) {
      model.stop().Check();
      for (const int side : {0, 1}) {
        for (const int site : plans_[side]->plan[t]) ++vertices_[VertexOf(t, site)].counts[side];
      }
      JoinByClients(t);
      if (model.layers()[t].to_next) JoinByMoves(t);
    }
  }

  std::optional<Plan> Child() {
    std::vector<Patch> patches(vertices_.size());
    // A linked patch that keeps the number of facilities in the first layer keeps it in all.
    const int counted = model_.linked() ? first_vertex_[1] : vertices_.size();
    for (size_t n = 0; n < vertices_.size(); ++n) {
      Patch& patch = patches[patches_.Find(n)];
      patch.change += vertices_[n].change;
      patch.differs |= vertices_[n].change != 0 || vertices_[n].counts[0] != vertices_[n].counts[1];
      if (n < counted) patch.surplus += vertices_[n].counts[1] - vertices_[n].counts[0];
      patches[n].root = n;
    }
    taken_.assign(vertices_.size(), false);
    if (model_.linked()) Choose(patches);
    for (int t = 0; t < sites_.size() && !model_.linked(); ++t) {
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

  void JoinByClients(int t) {
    const Layer& layer = model_.layers()[t];
    // The node of a site that only this side has, or -1.
    const auto own = [&](int side, int site) -> int64_t {
      const size_t n = VertexOf(t, site);
      const bool listed = n < first_vertex_[t + 1] && sites_[t][n - first_vertex_[t]] == site;
      return listed && vertices_[n].counts[1 - side] == 0 ? n : -1;
    };
    for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
      const Served& before = plans_[0]->served[b];
      const Served& after = plans_[1]->served[b];
      for (int lane = 0; lane < kLanes; ++lane) {
        if (before.site[lane] == after.site[lane]) continue;
        const int64_t lost = own(0, before.site[lane]);
        const int64_t gained = own(1, after.site[lane]);
        if (lost < 0 && gained < 0) continue;
        if (lost >= 0 && gained >= 0) patches_.Join(lost, gained);
        vertices_[std::max(lost, gained)].change += after.first[lane] - before.first[lane];
      }
    }
  }

  void JoinByMoves(int t) {
    std::array<std::vector<std::pair<int, int>>, 2> moves;
    for (const int side : {0, 1}) {
      const CostedPlan& costed = *plans_[side];
      for (int f = 0; f < model_.k(); ++f)
        moves[side].emplace_back(costed.plan[t][f], NextSite(costed, t, f));
      std::ranges::sort(moves[side]);
    }
    for (const int side : {0, 1}) {
      std::vector<std::pair<int, int>> own;
      std::ranges::set_difference(moves[side], moves[1 - side], std::back_inserter(own));
      for (const auto& [from, to] : own) {
        const double cost = model_.layers()[t].to_next->Cost(from, to);
        vertices_[VertexOf(t, from)].change += side == 1 ? cost : -cost;
        patches_.Join(VertexOf(t, from), VertexOf(model_.next(t), to));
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

  const Model& model_;
  const std::array<const CostedPlan*, 2> plans_;
  SiteLists sites_;
  std::vector<size_t> first_vertex_;
  std::vector<Vertex> vertices_;
  DisjointSets patches_;
  std::vector<bool> taken_;  // By the root of a patch.
};

}  // namespace

std::optional<Plan> PartitionCrossover(const Model& model, const CostedPlan& base,
                                       const CostedPlan& other) {
  return Partition(model, base, other).Child();
}

}  // namespace relocus::k_median
