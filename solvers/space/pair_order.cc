#include "solvers/space/pair_order.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>

namespace relocus {
namespace {

// The nearest first, and then kNone.
using Closest = std::array<int, 4>;

// In the first step that has a way for the client.
Closest ClosestSites(std::span<const Step* const> steps, int client) {
  std::array<std::pair<double, int>, Closest().size()> best;
  best.fill({kInfinity, kNone});
  for (size_t s = 0; s < steps.size() && best[0].second == kNone; ++s) {
    const Ways ways = steps[s]->pairs->OfClient(client);
    for (size_t w = 0; w < ways.size(); ++w) {
      std::pair<double, int> way = {ways.distances[w], ways.ends[w]};
      if (way.first >= best.back().first) continue;
      for (auto& kept : best) {
        if (way < kept) std::swap(way, kept);
      }
    }
  }
  Closest sites;
  std::ranges::transform(best, sites.begin(), [](const auto& way) { return way.second; });
  return sites;
}

class Bisection {
 public:
  Bisection(const std::vector<std::vector<int>>& neighbours, Stop& stop)
      : neighbours_(neighbours), stop_(stop), waiting_(neighbours.size()) {}

  // By site.
  std::vector<int> Ranks() {
    std::vector<int> sites(neighbours_.size());
    std::iota(sites.begin(), sites.end(), 0);
    Split(sites);
    std::vector<int> ranks(sites.size());
    for (int r = 0; r < sites.size(); ++r) ranks[sites[r]] = r;
    return ranks;
  }

 private:
  // Puts the sites in breadth-first order from the last.
  void Sweep(std::span<int> sites) {
    for (const int site : sites) waiting_[site] = true;
    queue_.clear();
    const auto reach = [&](int site) {
      if (waiting_[site]) queue_.push_back(site);
      waiting_[site] = false;
    };
    for (size_t done = 0, root = sites.size(); root-- > 0;) {
      for (reach(sites[root]); done < queue_.size(); ++done) {
        for (const int other : neighbours_[queue_[done]]) reach(other);
      }
    }
    std::ranges::copy(queue_, sites.begin());
  }

  // The first sweep ends at the rim, so that the second crosses the sites the long way.
  void Split(std::span<int> sites) {
    if (sites.size() <= 2) return;
    if (sites.size() > 64) stop_.Check();
    Sweep(sites);
    Sweep(sites);
    Split(sites.first(sites.size() / 2));
    Split(sites.subspan(sites.size() / 2));
  }

  const std::vector<std::vector<int>>& neighbours_;
  Stop& stop_;
  std::vector<bool> waiting_;
  std::vector<int> queue_;
};

}  // namespace

void SortByPairs(std::span<const Step* const> steps, std::span<int> clients, Stop& stop) {
  std::vector<Closest> closest;
  std::vector<std::vector<int>> neighbours(steps[0]->sites().size());
  for (const int client : clients) {
    if (closest.size() % 4096 == 0) stop.Check();
    const Closest& own = closest.emplace_back(ClosestSites(steps, client));
    for (const int other : std::span(own).subspan(1)) {
      if (other == kNone) break;
      neighbours[own[0]].push_back(other);
      neighbours[other].push_back(own[0]);
    }
  }
  for (std::vector<int>& list : neighbours) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
  }
  const std::vector<int> ranks = Bisection(neighbours, stop).Ranks();
  const auto rank = [&](int site) { return site == kNone ? kNone : ranks[site]; };
  std::vector<std::tuple<int, int, int>> keys(clients.size());
  for (size_t c = 0; c < keys.size(); ++c)
    keys[c] = {rank(closest[c][0]), rank(closest[c][1]), clients[c]};
  std::ranges::sort(keys);
  for (size_t c = 0; c < keys.size(); ++c) clients[c] = std::get<2>(keys[c]);
}

}  // namespace relocus
