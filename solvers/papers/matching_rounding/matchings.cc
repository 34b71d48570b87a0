#include "solvers/papers/matching_rounding/matchings.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "solvers/math/simplex.h"

namespace relocus::papers::matching_rounding {
namespace {

constexpr double kTiny = 1e-7;
constexpr double kUnbounded = std::numeric_limits<double>::infinity();

using Matching = std::vector<int>;  // In rising order.
using Fractional = std::map<int, double>;

bool IsPart(double value) { return value > kTiny && value < 1 - kTiny; }

class Rounder {
 public:
  Rounder(const std::vector<Edge>& edges, Stop& stop) : edges_(edges), stop_(stop) {
    for (const Edge& edge : edges) {
      for (const int side : {0, 1}) {
        vertex_count_ = std::max(vertex_count_, 2 * edge.ends[side] + 2);
        largest_[side] = std::max(largest_[side], edge.profits[side]);
      }
    }
  }

  // A basic solution of the paper's program (19).
  Fractional FewestEdges(std::array<double, 2> wanted) const {
    Simplex program(stop_);
    for (int vertex = 0; vertex < vertex_count_; ++vertex) program.AddRow(-kUnbounded, 1, {});
    for (const int side : {0, 1}) program.AddRow(wanted[side] / largest_[side], kUnbounded, {});
    for (int e = 0; e < edges_.size(); ++e) {
      Simplex::Entries entries;
      for (const int side : {0, 1}) {
        if (edges_[e].ends[side] >= 0) entries.emplace_back(Vertex(e, side), 1);
        if (edges_[e].profits[side] > 0)
          entries.emplace_back(vertex_count_ + side, edges_[e].profits[side] / largest_[side]);
      }
      program.AddColumn(1, 0, 1, entries);
    }
    // Profit can be bought, so that there is an optimum whatever the last digits.
    for (const int side : {0, 1})
      program.AddColumn(100 * largest_[side], 0, kUnbounded, {{vertex_count_ + side, 1}});
    program.Solve();
    Fractional z;
    for (int e = 0; e < edges_.size(); ++e) {
      if (program.value(e) > kTiny) z[e] = std::min(program.value(e), 1.0);
    }
    return z;
  }

  // Matchings with the weights that make up z. A basic solution needs three at most.
  std::vector<std::pair<Matching, double>> Decompose(Fractional z) const {
    std::vector<std::pair<Matching, double>> parts;
    for (double left = 1; left > kTiny && parts.size() < 3;) {
      const Matching corner = CornerOf(z);
      std::map<int, double> idle;  // The degrees of the vertices that the corner misses.
      for (const auto& [e, value] : z) {
        for (const int side : {0, 1}) idle[Vertex(e, side)] += value;
      }
      double weight = 1;
      for (const int e : corner) {
        weight = std::min(weight, z[e]);
        for (const int side : {0, 1}) idle.erase(Vertex(e, side));
      }
      for (const auto& entry : idle) weight = std::min(weight, 1 - entry.second);
      weight = weight > 1 - kTiny ? 1 : std::max(weight, kTiny);
      parts.emplace_back(corner, left * weight);
      left *= 1 - weight;
      for (const int e : corner) z[e] -= weight;
      for (auto& entry : z) entry.second /= std::max(1 - weight, kTiny);
      std::erase_if(z, [](const auto& entry) { return entry.second < kTiny; });
    }
    return parts;
  }

  // Stands for `a` with the part `share` of `b` mixed in. It lays their difference out in a ring,
  // and takes `b` on the arc where profits and size come closest to the mixture's.
  Matching Combine(const Matching& a, const Matching& b, double share) const {
    Matching difference;
    std::ranges::set_symmetric_difference(a, b, std::back_inserter(difference));
    std::vector<int> ring;
    while (!difference.empty()) {
      for (const int e : Walk(difference)) {
        ring.push_back(e);
        std::erase(difference, e);
      }
    }
    const int length = ring.size();
    std::vector<std::array<double, 3>> sums(2 * length + 1);
    for (int i = 0; i < 2 * length; ++i) {
      const int e = ring[i % length];
      const double sign = std::ranges::binary_search(b, e) ? 1 : -1;
      sums[i + 1] = {sums[i][0] + sign * edges_[e].profits[0] / largest_[0],
                     sums[i][1] + sign * edges_[e].profits[1] / largest_[1], sums[i][2] - sign};
    }
    std::tuple<double, int, int> best = {-kUnbounded, 0, 0};
    for (int from = 0; from < length; ++from) {
      stop_.Check();
      for (int to = from; to <= from + length; ++to) {
        const auto gain = [&](int i) {
          return sums[to][i] - sums[from][i] - share * sums[length][i];
        };
        best = std::max(best, {std::min(gain(0), gain(1)) + std::min(gain(2), 0.0), from, to});
      }
    }
    Matching flipped;
    for (int i = std::get<1>(best); i < std::get<2>(best); ++i) flipped.push_back(ring[i % length]);
    std::ranges::sort(flipped);
    Matching mixed;
    std::ranges::set_symmetric_difference(a, flipped, std::back_inserter(mixed));
    SortByProfit(mixed);
    return TakeWhileFree(mixed, mixed.size());
  }

  // Drops the poorest edges beyond `size`, or adds the richest that still fit.
  Matching Resize(Matching matching, size_t size) const {
    std::vector<int> all(edges_.size());
    std::iota(all.begin(), all.end(), 0);
    SortByProfit(all);
    SortByProfit(matching);
    matching.insert(matching.end(), all.begin(), all.end());
    return TakeWhileFree(matching, size);
  }

 private:
  int Vertex(int e, int side) const {
    return edges_[e].ends[side] < 0 ? vertex_count_ + 2 * e + side
                                    : 2 * edges_[e].ends[side] + side;
  }

  void SortByProfit(std::vector<int>& list) const {
    std::ranges::stable_sort(list, std::greater<>(), [&](int e) {
      return edges_[e].profits[0] / largest_[0] + edges_[e].profits[1] / largest_[1];
    });
  }

  Matching TakeWhileFree(const std::vector<int>& list, size_t size) const {
    std::vector<bool> used(vertex_count_ + 2 * edges_.size());
    Matching matching;
    for (const int e : list) {
      if (matching.size() == size || used[Vertex(e, 0)] || used[Vertex(e, 1)]) continue;
      used[Vertex(e, 0)] = used[Vertex(e, 1)] = true;
      matching.push_back(e);
    }
    std::ranges::sort(matching);
    return matching;
  }

  // A cycle among the edges, or a path that cannot be made longer.
  std::vector<int> Walk(const std::vector<int>& among) const {
    stop_.Check();
    std::map<int, std::vector<int>> incident;
    for (const int e : among) {
      for (const int side : {0, 1}) incident[Vertex(e, side)].push_back(e);
    }
    const auto leaf =
        std::ranges::find_if(incident, [](const auto& entry) { return entry.second.size() == 1; });
    int vertex = (leaf == incident.end() ? incident.begin() : leaf)->first;
    std::vector<int> walk;
    std::map<int, int> seen_at;
    while (seen_at.emplace(vertex, walk.size()).second) {
      const std::vector<int>& here = incident[vertex];
      const auto next =
          std::ranges::find_if(here, [&](int e) { return walk.empty() || e != walk.back(); });
      if (next == here.end()) return walk;
      walk.push_back(*next);
      vertex = Vertex(*next, 0) + Vertex(*next, 1) - vertex;
    }
    return {walk.begin() + seen_at[vertex], walk.end()};
  }

  // A matching on the smallest face that holds z, by shifting along walks until all is whole.
  Matching CornerOf(Fractional z) const {
    std::vector<int> parts;
    for (const auto& entry : z) parts.push_back(entry.first);
    while (std::erase_if(parts, [&](int e) { return !IsPart(z[e]); }), !parts.empty()) {
      const std::vector<int> walk = Walk(parts);
      double shift = 1;
      for (size_t i = 0; i < walk.size(); ++i)
        shift = std::min(shift, i % 2 == 0 ? 1 - z[walk[i]] : z[walk[i]]);
      for (size_t i = 0; i < walk.size(); ++i) z[walk[i]] += i % 2 == 0 ? shift : -shift;
    }
    std::vector<int> whole;
    for (const auto& [e, value] : z) {
      if (value > 0.5) whole.push_back(e);
    }
    return TakeWhileFree(whole, whole.size());
  }

  const std::vector<Edge>& edges_;
  Stop& stop_;
  int vertex_count_ = 0;
  std::array<double, 2> largest_ = {1, 1};
};

}  // namespace

std::vector<int> MatchForProfit(const std::vector<Edge>& edges, std::array<double, 2> wanted,
                                int size, Stop& stop) {
  if (edges.empty()) return {};
  const Rounder rounder(edges, stop);
  Matching mixed;
  double total = 0;
  for (const auto& [matching, weight] : rounder.Decompose(rounder.FewestEdges(wanted))) {
    mixed = total == 0 ? matching : rounder.Combine(mixed, matching, weight / (total + weight));
    total += weight;
  }
  return rounder.Resize(std::move(mixed), size);
}

}  // namespace relocus::papers::matching_rounding
