#include "solvers/engines/capacitated/step/cost_table.h"

#include <algorithm>
#include <numeric>

namespace relocus::capacitated {
namespace {

constexpr size_t kNearSites = 12;
// The triangle inequality may fail in the last digits.
constexpr double kLenience = 1 + 1e-9;

}  // namespace

CostTable::CostTable(const k_median::ClientIndex& index, int step, bool stored)
    : step_(index.instance().steps[step]),
      distances_(index.distances()),
      sites_(step_.sites().size()),
      sparse_(step_.pairs != nullptr) {
  std::iota(sites_.begin(), sites_.end(), 0);
  const bool prunes = !stored && index.Prunes(step_);
  for (int b = index.BlocksOf(step).begin; b < index.BlocksOf(step).end; ++b) {
    const k_median::Block& block = index.blocks()[b];
    const int begin = client_count();
    for (int lane = 0; lane < block.size; ++lane) {
      if (!step_.has_client(block.clients[lane])) continue;
      positions_.push_back(block.clients[lane]);
      demands_.push_back(step_.demand(block.clients[lane]));
      if (prunes) offsets_.push_back(block.offsets[lane]);
    }
    if (!prunes) continue;
    blocks_.push_back({begin, client_count()});
    centres_.push_back(block.centre);
  }
  numbers_.resize(client_count());
  std::iota(numbers_.begin(), numbers_.end(), 0);
  near_known_ = std::vector<std::atomic<bool>>(client_count());
  near_.resize(client_count());
  if (stored || sparse_) Store();
}

CostTable::CostTable(const CostTable& whole, std::span<const int> clients,
                     std::span<const double> parts, std::span<const int> sites)
    : step_(whole.step_),
      distances_(whole.distances_),
      near_known_(clients.size()),
      near_(clients.size()) {
  for (size_t j = 0; j < clients.size(); ++j) {
    positions_.push_back(whole.positions_[clients[j]]);
    demands_.push_back(whole.demands_[clients[j]] * parts[j]);
    numbers_.push_back(j);
  }
  for (const int site : sites) sites_.push_back(whole.sites_[site]);
  Store();
}

void CostTable::Store() {
  std::vector<size_t> starts = {0};
  if (sparse_) {
    std::vector<int> client_at(step_.clients.size(), kNone);
    for (int j = 0; j < client_count(); ++j) client_at[positions_[j]] = j;
    for (const int site : sites_) {
      const Ways ways = step_.pairs->OfSite(site);
      for (size_t w = 0; w < ways.size(); ++w) {
        const int client = client_at[ways.ends[w]];
        if (client == kNone) continue;
        listed_.push_back(client);
        costs_.push_back(demands_[client] * ways.distances[w]);
      }
      starts.push_back(costs_.size());
    }
  } else {
    ServiceTable(distances_, step_, sites_, positions_, costs_);
    for (int i = 0; i < site_count(); ++i) {
      Weigh(numbers_, std::span(costs_).subspan(starts.back(), client_count()));
      starts.push_back(starts.back() + client_count());
    }
  }
  starts_ = std::move(starts);
}

void CostTable::Weigh(std::span<const int> clients, std::span<double> distances) const {
  for (size_t j = 0; j < clients.size(); ++j)
    distances[j] = distances[j] < kInfinity ? distances[j] * demands_[clients[j]] : kInfinity;
}

double CostTable::pair_count() const {
  return stored() ? costs_.size() : 1.0 * client_count() * site_count();
}

Column CostTable::Of(int site, ColumnScratch& scratch) const {
  if (stored()) {
    const size_t size = starts_[site + 1] - starts_[site];
    return {sparse_ ? std::span(listed_).subspan(starts_[site], size) : std::span(numbers_),
            std::span(costs_).subspan(starts_[site], size)};
  }
  ServiceTable(distances_, step_, {&sites_[site], 1}, positions_, scratch.costs);
  Weigh(numbers_, scratch.costs);
  return {numbers_, scratch.costs};
}

CostTable::Sight CostTable::Look(std::span<const double> limits,
                                 std::span<const double> sizes) const {
  Sight sight;
  const double slack = distances_.traits().triangle_slack;
  for (const auto [begin, end] : blocks_) {
    auto& [reach, rate] = sight.emplace_back(0, 0);
    for (int j = begin; j < end; ++j) {
      if (demands_[j] == 0) {
        reach = kInfinity;
        continue;
      }
      reach = std::max(reach, std::max(limits[j], 0.0) / demands_[j] + offsets_[j] + slack);
      rate = std::max(rate, sizes[j] / demands_[j]);
    }
  }
  return sight;
}

Column CostTable::Within(int site, const Sight& sight, double margin,
                         ColumnScratch& scratch) const {
  if (blocks_.empty() || margin == kInfinity) return Of(site, scratch);
  ServiceTable(distances_, step_, {&sites_[site], 1}, centres_, scratch.to_blocks);
  scratch.clients.clear();
  scratch.positions.clear();
  for (size_t b = 0; b < blocks_.size(); ++b) {
    const auto [reach, rate] = sight[b];
    if (scratch.to_blocks[b] > kLenience * (margin > 0 ? reach + margin * rate : reach)) continue;
    const auto [begin, end] = blocks_[b];
    scratch.clients.insert(scratch.clients.end(), numbers_.begin() + begin, numbers_.begin() + end);
    scratch.positions.insert(scratch.positions.end(), positions_.begin() + begin,
                             positions_.begin() + end);
  }
  ServiceTable(distances_, step_, {&sites_[site], 1}, scratch.positions, scratch.costs);
  Weigh(scratch.clients, scratch.costs);
  return {scratch.clients, scratch.costs};
}

void CostTable::Between(std::span<const int> sites, std::span<const int> clients,
                        std::vector<double>& out) const {
  if (stored() && !sparse_) {
    out.resize(sites.size() * clients.size());
    double* next = out.data();
    for (const int site : sites) {
      for (const int client : clients) *next++ = costs_[starts_[site] + client];
    }
    return;
  }
  std::vector<int> positions;
  positions.reserve(sites.size() + clients.size());
  for (const int site : sites) positions.push_back(sites_[site]);
  for (const int client : clients) positions.push_back(positions_[client]);
  ServiceTable(distances_, step_, std::span(positions).first(sites.size()),
               std::span(positions).last(clients.size()), out);
  for (size_t i = 0; i < sites.size(); ++i)
    Weigh(clients, std::span(out).subspan(i * clients.size(), clients.size()));
}

double CostTable::At(int site, int client) const {
  if (stored() && !sparse_) return costs_[starts_[site] + client];
  double cost = 0;
  ServiceTable(distances_, step_, {&sites_[site], 1}, {&positions_[client], 1}, &cost);
  Weigh({&client, 1}, {&cost, 1});
  return cost;
}

const std::vector<int>& CostTable::NearSites(int client) const {
  if (near_known_[client]) return near_[client];
  std::vector<std::pair<double, int>> nearest;  // A heap, with the farthest on top.
  const auto offer = [&](double distance, int site) {
    if (nearest.size() == kNearSites) {
      if (distance >= nearest[0].first) return;
      std::ranges::pop_heap(nearest);
      nearest.pop_back();
    }
    nearest.emplace_back(distance, site);
    std::ranges::push_heap(nearest);
  };
  if (sparse_) {
    const Ways ways = step_.pairs->OfClient(positions_[client]);
    for (size_t w = 0; w < ways.size(); ++w) offer(ways.distances[w], ways.ends[w]);
  } else {
    std::vector<double> lengths;
    ServiceTable(distances_, step_, sites_, {&positions_[client], 1}, lengths);
    for (int i = 0; i < site_count(); ++i) {
      if (lengths[i] < kInfinity) offer(lengths[i], i);
    }
  }
  std::ranges::sort_heap(nearest);
  const std::scoped_lock lock(near_mutex_);
  if (!near_known_[client]) {
    for (const auto& [distance, site] : nearest) near_[client].push_back(site);
    near_known_[client] = true;
  }
  return near_[client];
}

}  // namespace relocus::capacitated
