#include "solvers/engines/covering/incidence.h"

#include <algorithm>
#include <numeric>
#include <random>

#include "absl/container/flat_hash_map.h"

namespace relocus::covering {

Rows::Rows(const Reach& reach, Stop& stop) : starts_(reach.CountAll()) {
  starts_.push_back(0);
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sites_.resize(starts_.back());
  for (int site = reach.site_count() - 1; site >= 0; --site) {
    if (site % 64 == 63) stop.Check();
    reach.ForEachGroup(site, [&](int group) { sites_[--starts_[group]] = site; });
  }
}

Incidence Condense(const Reach& reach, std::span<const int> sites, std::span<const double> weights,
                   int64_t most_entries, Stop& stop) {
  // Zobrist hashing: the exclusive or of a random key for each site that reaches the group.
  std::vector<uint64_t> changes(reach.group_count() + 1);
  std::mt19937_64 random;
  for (const int site : sites) {
    const uint64_t key = random();
    for (const auto [begin, end] : reach.RunsOf(site)) {
      changes[begin] ^= key;
      changes[end] ^= key;
    }
  }
  const std::vector<int> counts = reach.Count(sites);
  absl::flat_hash_map<uint64_t, int> known;
  std::vector<int> groups;
  Incidence small;
  uint64_t hash = 0;
  for (int group = 0; group < reach.group_count(); ++group) {
    if (group % 65536 == 65535) stop.Check();
    hash ^= changes[group];
    if (weights[group] == 0 || counts[group] == 0) continue;
    const auto [found, added] = known.try_emplace(hash, groups.size());
    if (added) {
      groups.push_back(group);
      small.weights.push_back(0);
      small.entries += counts[group];
    }
    small.weights[found->second] += weights[group];
  }
  if (const size_t stride = (small.entries + most_entries - 1) / most_entries; stride > 1) {
    size_t kept = 0;
    small.entries = 0;
    for (size_t first = 0; first < groups.size(); first += stride, ++kept) {
      const auto stretch =
          std::span(small.weights).subspan(first, std::min(stride, groups.size() - first));
      groups[kept] = groups[first + (std::ranges::max_element(stretch) - stretch.begin())];
      small.weights[kept] = std::accumulate(stretch.begin(), stretch.end(), 0.0);
      small.entries += counts[groups[kept]];
    }
    groups.resize(kept);
    small.weights.resize(kept);
  }
  small.reach = reach.Keep(sites, groups);
  small.rows = Rows(small.reach, stop);
  return small;
}

}  // namespace relocus::covering
