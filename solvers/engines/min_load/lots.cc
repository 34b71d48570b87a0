#include "solvers/engines/min_load/lots.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "solvers/model/shares.h"
#include "solvers/space/client_order.h"

namespace relocus::min_load {
namespace {

constexpr int64_t kMostCosts = 120'000'000;
constexpr double kMostUnits = 0x1p52;  // Doubles count exactly up to twice this.

}  // namespace

void Lots::Merge(const Distances& distances, const Places& places, Stop& stop) {
  const Step& step = instance_.steps[0];
  absl::flat_hash_map<std::pair<int, double>, int> known;
  for (const int client : ClientOrder(instance_.steps, distances, stop)) {
    const double units = split_ ? step.demand(client) : 1;
    const double demand = split_ ? 1 : step.demand(client);
    if (units == 0) continue;
    int& lot = known.try_emplace({places.place_of(client), demand}, size()).first->second;
    if (lot == size() || units_[lot] > kMostUnits) {
      lot = size();
      units_.push_back(0);
      demands_.push_back(demand);
      clients_.emplace_back();
    }
    units_[lot] += units;
    clients_[lot].push_back(client);
  }
}

Lots::Lots(const Instance& instance, const Distances& distances, const Places& places, Team& team)
    : instance_(instance),
      split_(std::get<MinLoad>(instance.problem).split_demand),
      costs_(places.site_count()),
      ranges_(places.site_count()) {
  Merge(distances, places, team.stop());
  if (int64_t{size()} * site_count() > kMostCosts) throw OutOfRoom();
  k_ = std::min<double>({1.0 * std::get<MinLoad>(instance.problem).k, 1.0 * site_count(),
                         std::reduce(units_.begin(), units_.end())});
  std::vector<int> firsts(size());
  std::ranges::transform(clients_, firsts.begin(),
                         [](const std::vector<int>& clients) { return clients[0]; });
  std::vector<double> totals(site_count());
  team.ForEach(site_count(), [&](int site, int /*member*/) {
    std::vector<double>& costs = costs_[site];
    ServiceTable(distances, instance.steps[0], {&site, 1}, firsts, costs);
    ranges_[site].resize(block_count());
    double total = 0;
    for (int lot = 0; lot < size(); ++lot) {
      Range& range = ranges_[site][lot / kBlock];
      range = {std::min(range.low, costs[lot]), std::max(range.high, costs[lot])};
      if (costs[lot] < kInfinity) total += units_[lot] * (costs[lot] *= demands_[lot]);
    }
    totals[site] = total;
  });
  ceiling_ = 2 * std::ranges::max(totals);
  if (ceiling_ == 0) ceiling_ = 1;
}

Solution Lots::ToSolution(const Allotment& allotment) const {
  return PlanOfShares(instance_, DealUnits(instance_, clients_, allotment.pieces));
}

}  // namespace relocus::min_load
