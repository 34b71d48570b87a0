#include "solvers/engines/k_median/block_ways.h"

#include <algorithm>
#include <array>
#include <bit>

#include "absl/container/flat_hash_map.h"
#include "solvers/model/instance.h"

namespace relocus::k_median {

BlockWays::BlockWays(const Pairs& pairs, std::span<const int> clients) {
  absl::flat_hash_map<int, int> known;
  size_t count = 0;
  for (const int client : clients) {
    for (const int site : pairs.OfClient(client).ends) known.emplace(site, 0);
    count += pairs.OfClient(client).size();
  }
  distances_.reserve(count);
  for (const auto& entry : known) sites_.push_back(entry.first);
  std::ranges::sort(sites_);
  for (int i = 0; i < sites_.size(); ++i) known[sites_[i]] = i;

  // Merges the lists of each block's clients.
  for (size_t begin = 0; begin < clients.size(); begin += kLanes) {
    std::array<Ways, kLanes> left;
    for (size_t lane = 0; lane < kLanes; ++lane)
      left[lane] = pairs.OfClient(clients[begin + (begin + lane < clients.size() ? lane : 0)]);
    while (true) {
      int site = INT32_MAX;
      for (const Ways& ways : left) site = ways.size() > 0 ? std::min(site, ways.ends[0]) : site;
      if (site == INT32_MAX) break;
      Row& row = rows_.emplace_back(Row{known[site], 0, static_cast<uint32_t>(distances_.size())});
      for (int lane = 0; lane < kLanes; ++lane) {
        Ways& ways = left[lane];
        if (ways.size() == 0 || ways.ends[0] != site) continue;
        row.lanes |= 1U << lane;
        distances_.push_back(ways.distances[0]);
        ways = {ways.ends.subspan(1), ways.distances.subspan(1)};
      }
    }
    starts_.push_back(rows_.size());
  }
}

void BlockWays::Locate(std::span<const int> sites, std::vector<int>& positions) const {
  positions.clear();
  auto at = sites.begin();
  for (const int site : sites_) {
    at = std::lower_bound(at, sites.end(), site);
    positions.push_back(at != sites.end() && *at == site ? at - sites.begin() : kNone);
  }
}

void BlockWays::Expand(int block, std::span<const int> positions, std::vector<int>& near,
                       std::vector<double>& table) const {
  near.clear();
  const size_t most = size_t{kLanes} * (starts_[block + 1] - starts_[block]);
  if (table.size() < most) table.resize(most);
  for (int r = starts_[block]; r < starts_[block + 1]; ++r) {
    const Row& row = rows_[r];
    if (positions[row.site] == kNone) continue;
    double* const out = &table[near.size() * kLanes];
    near.push_back(positions[row.site]);
    const double* distance = &distances_[row.first];
    std::fill_n(out, kLanes, kInfinity);
    for (uint32_t lanes = row.lanes; lanes != 0; lanes &= lanes - 1)
      out[std::countr_zero(lanes)] = *distance++;
  }
}

}  // namespace relocus::k_median
