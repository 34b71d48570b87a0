#include "solvers/papers/star_dp/star.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "solvers/math/max_flow.h"

namespace relocus::papers::star_dp {
namespace {

constexpr int kMany = 1 << 29;

// Cuts the leaves into runs that are served from within: by one facility, by facilities farther out
// than their clients, or by ones farther in. An arm counts as its longer half.
class Partition {
 public:
  Partition(const std::vector<Leaf>& leaves, int count, int k, double load, Stop& stop)
      : leaves_(leaves),
        count_(count),
        k_(std::min(k, count)),
        capacity_(6 * load * (1 + 1e-9)),
        stop_(stop),
        runs_(count + 1) {}

  bool Find(std::vector<Share>& shares) {
    runs_[0].total = 0;
    for (int p = 0; p < count_; ++p) {
      stop_.Check();
      if (leaves_[p].demand == 0) Relax(p, p + 1, {0, Kind::kIdle});
      if (leaves_[p].site >= 0) AroundOne(p);
      if (runs_[p].total <= k_)
        Carry(Kind::kOutward, p, count_, nullptr, [&](int last, int open) {
          Relax(p, last + 1, {open, Kind::kOutward});
        });
      Carry(Kind::kInward, p, -1, nullptr, [&](int first, int open) {
        Relax(first, p + 1, {open, Kind::kInward});
      });
    }
    if (runs_.back().total > k_) return false;
    for (int end = count_; end > 0; end = runs_[end].first) Serve(runs_[end], end, shares);
    return true;
  }

 private:
  enum class Kind : uint8_t { kIdle, kOne, kOutward, kInward };
  struct Run {
    int open = 0;
    Kind kind = Kind::kIdle;
    int centre = 0;
    int first = 0;
    int total = kMany;  // The facilities up to its end.
  };

  void Relax(int first, int end, Run run) {
    run.first = first;
    run.total = runs_[first].total + run.open;
    if (run.total < runs_[end].total) runs_[end] = run;
  }

  void AroundOne(int centre) {
    std::vector<std::pair<double, int>> left = {
        {0, centre}};  // A load, and the best start within it.
    for (int p = centre - 1; p >= 0; --p) {
      const int best = left.back().second;
      left.emplace_back(left.back().first + leaves_[centre].length * leaves_[p].demand,
                        runs_[p].total < runs_[best].total ? p : best);
    }
    double right = 0;
    for (int last = centre; last < count_; ++last) {
      if (last > centre) right += leaves_[last].length * leaves_[last].demand;
      while (!left.empty() && left.back().first + right > capacity_) left.pop_back();
      if (left.empty()) return;
      Relax(left.back().second, last + 1, {1, Kind::kOne, centre});
    }
  }

  // What a leaf's unit of demand adds to the amount that is carried, and what a facility takes off.
  double Rate(Kind kind, int p) const { return kind == Kind::kOutward ? 1 : leaves_[p].length; }
  double Room(Kind kind, int p) const {
    return kind == Kind::kInward   ? capacity_
           : leaves_[p].length > 0 ? capacity_ / leaves_[p].length
                                   : kInfinity;
  }

  // The thesis's tables f and g: the least that is left to carry on, by the number of facilities.
  // Reports each leaf at which nothing is, with the fewest facilities that take.
  template <typename Report>
  void Carry(Kind kind, int from, int end, std::vector<std::vector<bool>>* opened,
             const Report& report) const {
    std::vector<double> left = {0};
    for (int p = from; p != end; p += kind == Kind::kOutward ? 1 : -1) {
      const bool site = leaves_[p].site >= 0;
      if (site && left.size() <= k_) left.push_back(kInfinity);
      if (opened != nullptr) opened->emplace_back(left.size());
      // Demand at the hub costs nothing in this measure, but still needs a facility.
      const double own = leaves_[p].demand > 0 ? std::max(Rate(kind, p) * leaves_[p].demand,
                                                          std::numeric_limits<double>::denorm_min())
                                               : 0;
      int fewest = kMany;
      for (int open = left.size() - 1; open >= 0; --open) {
        left[open] += own;
        if (site && open > 0 && left[open - 1] < kInfinity &&
            std::max(left[open - 1] - Room(kind, p), 0.0) < left[open]) {
          left[open] = std::max(left[open - 1] - Room(kind, p), 0.0);
          if (opened != nullptr) opened->back()[open] = true;
        }
        if (left[open] == 0) fewest = open;
      }
      if (fewest < kMany) report(p, fewest);
      if (p % 256 == 0) stop_.Check();
    }
  }

  void Serve(const Run& run, int end, std::vector<Share>& shares) const {
    const auto give = [&](uint32_t client, uint32_t facility, double demand) {
      if (demand > 0) shares.push_back({client, facility, demand});
    };
    if (run.kind == Kind::kIdle) return;
    if (run.kind == Kind::kOne) {
      for (int p = run.first; p < end; ++p) give(p, run.centre, leaves_[p].demand);
      return;
    }
    const int step = run.kind == Kind::kOutward ? 1 : -1;
    const int from = step > 0 ? run.first : end - 1;
    std::vector<std::vector<bool>> opened;
    Carry(run.kind, from, step > 0 ? end : run.first - 1, &opened,
          [](int /*leaf*/, int /*open*/) {});
    std::vector<bool> chosen(opened.size());
    for (int i = opened.size() - 1, open = run.open; i >= 0; --i)
      open -= (chosen[i] = opened[i][open]) ? 1 : 0;
    std::vector<std::pair<int, double>> waiting;
    int latest = 0;
    for (int i = 0; i < chosen.size(); ++i) {
      const int p = from + step * i;
      if (!chosen[i]) {
        if (leaves_[p].demand > 0) waiting.emplace_back(p, leaves_[p].demand);
        continue;
      }
      give(p, latest = p, leaves_[p].demand);
      for (double room = Room(run.kind, p); room > 0 && !waiting.empty();) {
        auto& [client, demand] = waiting.back();
        const double taken = std::min(demand, room / Rate(run.kind, client));
        give(client, p, taken);
        room = taken < demand ? 0 : room - taken * Rate(run.kind, client);
        if ((demand -= taken) == 0) waiting.pop_back();
      }
    }
    // Only rounding errors are left.
    for (const auto& [client, demand] : waiting) give(client, latest, demand);
  }

  const std::vector<Leaf>& leaves_;
  const int count_;
  const int k_;
  const double capacity_;
  Stop& stop_;
  std::vector<Run> runs_;  // By end: the last run of the best partition.
};

}  // namespace

std::optional<Point> HubOf(const Graph& graph) {
  std::vector<Point> hubs = {0};
  bool any = false;
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    const Point tail = graph.tails[e];
    const Point head = graph.heads[e];
    if (tail == head) continue;
    if (!any) hubs = {tail, head};
    any = true;
    std::erase_if(hubs, [&](Point hub) { return hub != tail && hub != head; });
  }
  if (hubs.empty()) return std::nullopt;
  return hubs[0];
}

std::vector<Leaf> LeavesOf(const Instance& instance) {
  const auto& graph = std::get<Graph>(instance.space.kind);
  const Step& step = instance.steps[0];
  const Point hub = HubOf(graph).value_or(0);
  std::map<Point, double> lengths;
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (graph.tails[e] == graph.heads[e]) continue;
    double& length =
        lengths.emplace(graph.tails[e] == hub ? graph.heads[e] : graph.tails[e], kInfinity)
            .first->second;
    length = std::min(length, graph.lengths[e]);
  }
  std::vector<Leaf> leaves;
  std::map<Point, int> first;
  for (int site = 0; site < step.sites().size(); ++site) {
    first.emplace(step.sites()[site], leaves.size());
    leaves.push_back({lengths[step.sites()[site]], 0, site});
  }
  for (uint32_t j = 0; j < step.clients.size(); ++j) {
    const auto [entry, added] = first.emplace(step.clients[j], leaves.size());
    if (added) leaves.push_back({lengths[step.clients[j]]});
    leaves[entry->second].demand += step.demand(j);
    leaves[entry->second].clients.push_back(j);
  }
  std::ranges::stable_sort(leaves, {}, &Leaf::length);
  return leaves;
}

std::optional<std::vector<Share>> FindWellStructured(const std::vector<Leaf>& leaves, size_t k,
                                                     double load, Stop& stop) {
  std::vector<Share> shares;
  // A leaf that is longer than the load serves itself, and nobody else.
  uint32_t count = leaves.size();
  for (; count > 0 && leaves[count - 1].length > load; --count) {
    const Leaf& leaf = leaves[count - 1];
    if (leaf.demand == 0) continue;
    if (leaf.site < 0 || k-- == 0) return std::nullopt;
    shares.push_back({count - 1, count - 1, leaf.demand});
  }
  if (!Partition(leaves, count, std::min(k, leaves.size()), load, stop).Find(shares))
    return std::nullopt;
  std::ranges::stable_sort(shares, std::greater<>(), [&](const Share& share) {
    return share.client == share.facility ? -1 : leaves[share.client].length;
  });
  return RoundShares(shares);
}

std::vector<Share> RoundShares(const std::vector<Share>& shares) {
  std::vector<Share> rounded = shares;
  MaxFlow flow;
  std::map<uint32_t, std::pair<int, double>> clients;  // A node, and the fractions together.
  std::map<uint32_t, std::pair<int, double>> slots;  // By facility: its latest, and the room in it.
  std::vector<std::pair<int, size_t>> ways;          // An arc and its share.
  for (size_t s = 0; s < shares.size(); ++s) {
    double fraction = shares[s].demand - (rounded[s].demand = std::floor(shares[s].demand));
    if (fraction == 0) continue;
    auto& [client, total] =
        clients.try_emplace(shares[s].client, flow.AddNodes(1), 0).first->second;
    total += fraction;
    auto& [slot, room] = slots[shares[s].facility];
    while (fraction > 0) {
      if (room <= 0) {
        flow.AddArc(slot = flow.AddNodes(1), MaxFlow::kSink, 1);
        room = 1;
      }
      ways.emplace_back(flow.AddArc(client, slot, 1), s);
      const double poured = std::min(fraction, room);
      fraction -= poured;
      room -= poured;
    }
  }
  for (const auto& entry : clients)
    flow.AddArc(MaxFlow::kSource, entry.second.first, std::llround(entry.second.second));
  flow.Run();
  for (const auto& [arc, s] : ways) rounded[s].demand += flow.flow(arc);
  return rounded;
}

}  // namespace relocus::papers::star_dp
