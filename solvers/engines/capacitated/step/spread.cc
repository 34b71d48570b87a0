#include "solvers/engines/capacitated/step/spread.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/engines/capacitated/step/layout.h"

namespace relocus::capacitated {
namespace {

// Sites stay as they are if no more than this share of the sizes is outside their limits.
constexpr double kLittleBreach = 0.08;
constexpr int kBisections = 40;

// Each client at its cheapest site.
std::vector<Cluster> NearestClusters(StepModel model, const std::vector<int>& sites, Stop& stop) {
  for (const int site : sites) model.rooms[site] = {0, 2 * model.total_size};
  return ClustersOf(model, Planner(model, 0, stop).Assign(sites, {}));
}

// How many facilities each cluster gets. They are as even as keeping within `room` allows.
std::vector<double> Shares(std::span<const Cluster> clusters, Room room) {
  std::vector<double> shares(clusters.size());
  double low = 0;
  double high = clusters.size();
  double total = 0;
  for (int i = 0; i < kBisections; ++i) {
    const double even = (low + high) / 2;
    for (size_t f = 0; f < shares.size(); ++f) {
      const double load = clusters[f].load;
      shares[f] =
          std::max(room.least > 0 ? std::min(even, load / room.least) : even, load / room.most);
    }
    total = std::reduce(shares.begin(), shares.end());
    (total > shares.size() ? high : low) = even;
  }
  for (double& share : shares) share = total > 0 ? share * shares.size() / total : 1;
  return shares;
}

}  // namespace

std::vector<int> SpreadByLoad(const StepModel& model, std::vector<int> sites, Stop& stop) {
  std::vector<Cluster> all = NearestClusters(model, sites, stop);
  std::vector<Cluster> clusters;
  std::vector<int> homes;
  std::vector<bool> taken(model.site_count());
  Room room{0, 0};
  double breach = 0;
  for (size_t f = 0; f < sites.size(); ++f) {
    if (model.choices[sites[f]] != Choice::kFree) continue;
    const Room own = model.rooms[sites[f]];
    breach += Breach(own, all[f].load);
    room = {room.least + own.least, room.most + own.most};
    clusters.push_back(std::move(all[f]));
    taken[homes.emplace_back(sites[f])] = true;
  }
  if (breach <= kLittleBreach * model.total_size || room.most == 0) return sites;
  const std::vector<double> shares =
      Shares(clusters, {room.least / homes.size(), room.most / homes.size()});

  // Clients are numbered with their neighbours, so what rounding leaves over goes to one nearby.
  std::vector<int> order(homes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int f) {
    const std::vector<int>& clients = clusters[f].clients;
    return clients.empty() ? 0 : clients[clients.size() / 2];
  });
  std::vector<int> kept;
  std::vector<int> spare;
  double owed = 0;
  for (const int f : order) {
    const std::vector<int>& clients = clusters[f].clients;
    const int count = std::round(owed += shares[f]);
    (count > 0 ? kept : spare).push_back(homes[f]);
    owed -= count > 0 ? 1 : 0;
    for (int64_t more = 1; more < count && !clients.empty(); ++more) {
      stop.Check();
      const std::vector<int>& near = model.table->NearSites(clients[more * clients.size() / count]);
      const auto site = std::ranges::find_if(
          near, [&](int i) { return !taken[i] && model.choices[i] == Choice::kFree; });
      if (site == near.end()) continue;
      taken[kept.emplace_back(*site)] = true;
      --owed;
    }
  }
  kept.insert(kept.end(), spare.begin(), spare.end());
  return kept;
}

}  // namespace relocus::capacitated
