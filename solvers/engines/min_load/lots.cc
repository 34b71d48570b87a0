#include "solvers/engines/min_load/lots.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "solvers/math/safe_sum.h"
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
      pairs_(instance.steps[0].pairs.get()),
      split_(std::get<MinLoad>(instance.problem).split_demand),
      costs_(places.site_count()),
      ranges_(places.site_count()) {
  Merge(distances, places, team.stop());

  k_ = std::min<double>({1.0 * std::get<MinLoad>(instance.problem).k, 1.0 * site_count(),
                         std::reduce(units_.begin(), units_.end())});
  for (const std::vector<int>& clients : clients_) firsts_.push_back(clients[0]);
  sparse() ? ListPairs(team.stop()) : Tabulate(distances, team);
  if (ceiling_ == 0) ceiling_ = 1;
}

void Lots::Tabulate(const Distances& distances, Team& team) {
  if (int64_t{size()} * site_count() > kMostCosts) throw OutOfRoom();
  std::vector<double> totals(site_count());
  team.ForEach(site_count(), [&](int site, int /*member*/) {
    std::vector<double>& costs = costs_[site];
    ServiceTable(distances, instance_.steps[0], {&site, 1}, firsts_, costs);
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
}

void Lots::ListPairs(Stop& stop) {
  listed_.resize(site_count());
  for (int site = 0; site < site_count(); ++site) {
    listed_[site].reserve(pairs_->OfSite(site).size());
    costs_[site].reserve(pairs_->OfSite(site).size());
  }
  std::vector<double> totals(site_count());
  for (int lot = 0; lot < size(); ++lot) {
    if (lot % 1024 == 0) stop.Check();
    ForEachSite(lot, [&](int site, double cost) {
      listed_[site].push_back(lot);
      costs_[site].push_back(cost);
      totals[site] += units_[lot] * cost;
    });
  }
  ceiling_ = 2 * std::ranges::max(totals);
}

double Lots::MeanLoad() const {
  double total = 0;
  for (int lot = 0; lot < size(); ++lot) {
    double least = kInfinity;
    ForEachSite(lot, [&](int /*site*/, double cost) { least = std::min(least, cost); });
    total += units_[lot] * least;
  }
  return SafeSum(total / std::max(k_, 1), size() + 3).Lower();
}

Solution Lots::ToSolution(const Allotment& allotment) const {
  return PlanOfShares(instance_, DealUnits(instance_, clients_, allotment.pieces));
}

OpenSites::OpenSites(const Lots& lots, std::span<const int> sites) : lots_(lots), sites_(sites) {
  if (!lots.sparse()) return;
  positions_.resize(lots.site_count(), kNone);
  for (int f = 0; f < sites.size(); ++f) positions_[sites[f]] = f;
}

}  // namespace relocus::min_load
